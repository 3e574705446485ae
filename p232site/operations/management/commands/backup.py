from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.utils import timezone

from p232site.core import commands
from p232site.core.errors import Refused
from p232site.jobs.worker import routines
from p232site.operations.backups.taking import take_backup
from p232site.operations.processes import database


class Command(commands.Command):
    help = (
        "Copy the database, files and keys into one file, while the service runs. "
        "It holds every secret, so encrypt it or keep it as safe as the service itself."
    )

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path, metavar="FILE", help="replaced if it is a backup")
        parser.add_argument(
            "--encrypt-to",
            action="append",
            default=[],
            metavar="KEY",
            help="an age public key; repeat it for each person who must be able to restore",
        )

    def handle(self, *, file: Path, **options: Any) -> None:
        database.require_tables()
        database.refuse_newer_database()
        now = timezone.now()
        manifest, problems = take_backup(file, now=now, recipients=options["encrypt_to"])
        self.stdout.write(f"Backed up {manifest} to {file}, and read them back.")
        if problems:
            raise Refused(*problems, "Keep an earlier backup that has what this one lacks.")
        routines.note_success(routines.BACKUP, now)
