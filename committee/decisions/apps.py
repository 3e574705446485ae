from django.apps import AppConfig
from django.core import checks

from p232site.files.documents.sealing import SealUnavailable, load_signer


def check_seal(**_: object) -> list[checks.CheckMessage]:
    """Find a bad certificate on deploying, not when the first notice waits for it."""
    try:
        load_signer()
    except SealUnavailable as problem:
        return [checks.Error(str(problem), id="decisions.E001")]
    return []


class DecisionsConfig(AppConfig):
    name = "committee.decisions"

    def ready(self) -> None:
        checks.register(check_seal, deploy=True)
