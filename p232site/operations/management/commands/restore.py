from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.conf import settings

from p232site.core import commands
from p232site.core.errors import Refused
from p232site.core.keys import site_keys
from p232site.operations.backups.encryption import decrypted
from p232site.operations.backups.restoring import restore_backup
from p232site.operations.keys import missing_key_problems
from p232site.operations.queries import verify


class Command(commands.Command):
    help = (
        "Rebuild a site from its backup, in the empty database and folder that the settings name, "
        "and verify it. A backup from SQLite can be restored into PostgreSQL."
    )

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path, metavar="FILE", help="a file that `backup` made")
        parser.add_argument(
            "--identity", type=Path, metavar="FILE", help="the age secret key, if it is encrypted"
        )

    def handle(self, *, file: Path, **options: Any) -> None:
        with decrypted(file, options["identity"]) as plain:
            manifest = restore_backup(plain)
        self.stdout.write(f"Restored {manifest}, as at {manifest.made_at}. All match the backup.")
        old_keys = settings.P232_DATA_DIR / "old-secret-keys"
        if old_keys.exists() and not settings.SECRET_KEY_FALLBACKS:
            self.stderr.write(f"Set P232_OLD_SECRET_KEYS to the keys in {old_keys}.")
        report = verify()
        stored = settings.P232_DATA_DIR.glob("*secret-key*")
        keys = [*site_keys(), *(key for path in stored for key in path.read_text().splitlines())]
        if problems := report.problems + missing_key_problems(keys):
            raise Refused("Restored, but the site was unsound when backed up:", *problems)
        self.stdout.write(f"The audit record's {report.entries:,} entries verify.")
