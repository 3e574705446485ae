import shutil
import subprocess

from django.apps import AppConfig
from django.conf import settings
from django.core import checks

_SCRIPTS = {"zh": "Chinese", "hi": "Devanagari"}


def check_scanner(**_: object) -> list[checks.CheckMessage]:
    from p232site.files.adapters.clamav_trial import faults_in_scanner

    faults = faults_in_scanner(settings.P232_EVIDENCE_MB) if settings.P232_CLAMAV else ()
    return [checks.Error(fault, id="files.E001") for fault in faults]


def check_fonts(**_: object) -> list[checks.CheckMessage]:
    if (lister := shutil.which("fc-list")) is None:
        return []
    return [
        checks.Info(
            f"No font here has {script}, so PDFs would print it as boxes.",
            hint="On Debian, install fonts-noto-core and fonts-wqy-microhei.",
            id="files.I001",
        )
        for language, script in _SCRIPTS.items()
        if not subprocess.run([lister, f":lang={language}"], capture_output=True).stdout  # noqa: S603
    ]


class FilesConfig(AppConfig):
    name = "p232site.files"

    def ready(self) -> None:
        checks.register(check_scanner, deploy=True)
        checks.register(check_fonts, deploy=True)
