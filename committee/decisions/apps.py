from datetime import timedelta

from django.apps import AppConfig
from django.core import checks
from django.utils import timezone

from p232site.files.documents.sealing import SealUnavailable, load_signer


def check_seal(**_: object) -> list[checks.CheckMessage]:
    """Report a bad or expiring sealing certificate at deployment, before a notice needs it."""
    try:
        signer = load_signer()
    except SealUnavailable as problem:
        return [checks.Error(str(problem), id="decisions.E001")]
    if signer and signer.signing_cert:
        ends = signer.signing_cert.not_valid_after
        if ends < timezone.now() + timedelta(days=30):
            sentence = f"The sealing certificate runs out on {ends:%d %B %Y}."
            return [checks.Info(sentence, id="decisions.I001")]
    return []


class DecisionsConfig(AppConfig):
    name = "committee.decisions"

    def ready(self) -> None:
        checks.register(check_seal, deploy=True)
