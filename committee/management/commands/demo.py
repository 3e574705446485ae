"""The `demo` command. It imports models late, as it chooses the settings before Django starts."""

from argparse import ArgumentParser
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from django.conf import settings
from django.utils import timezone

from p232site.core.data_directory import mark_as_rehearsal
from p232site.core.errors import Refused
from p232site.operations.processes.embedded import EmbeddedCommand
from p232site.operations.processes.rehearsal_setup import choose_directory, choose_password

_FEWEST_PARTIES, _MOST_PARTIES = 6, 1000


class Command(EmbeddedCommand):
    help = (
        "Serve a rehearsal with fictional Parties to this machine alone. Its data is kept for next "
        "time. Set P232_DEMO_PASSWORD to choose the password."
    )

    def add_arguments(self, parser: ArgumentParser) -> None:
        super().add_arguments(parser)
        parser.add_argument(
            "--prices",
            nargs="+",
            type=Path,
            default=[],
            metavar="FILE",
            help="real system prices, in place of generated ones",
        )
        parser.add_argument("--bm-units", type=Path, metavar="FILE", help="a real BM Unit register")
        parser.add_argument(
            "--parties",
            type=int,
            default=_FEWEST_PARTIES,
            metavar="N",
            help="how many Parties the open shutdown has, such as 300",
        )

    def handle(
        self, *args: Any, port: int, prices: list[Path], bm_units: Path | None, **options: Any
    ) -> None:
        parties = options.get("parties", _FEWEST_PARTIES)
        if not _FEWEST_PARTIES <= parties <= _MOST_PARTIES:
            raise Refused(f"--parties takes {_FEWEST_PARTIES} to {_MOST_PARTIES:,}, not {parties}.")
        for path in filter(None, [*prices, bm_units]):
            if not path.is_file():
                raise Refused(f"{path}: there is no such file.")
        directory = choose_directory()
        with self.reserved("127.0.0.1", port) as listener:
            mark_as_rehearsal(directory)
            password = choose_password(directory)
            self.set_up()
            self.prepare(password, prices, bm_units, parties)
            self.run(listener, _greeting(password))

    def prepare(
        self,
        password: str,
        prices: Sequence[Path],
        bm_units: Path | None,
        parties: int = _FEWEST_PARTIES,
    ) -> None:
        from committee.rehearsal import seed_rehearsal
        from p232site.core.changes import changing
        from p232site.operations.models import Rehearsal

        if Rehearsal.objects.exists():
            _use_password(password)
            if prices or bm_units or parties > _FEWEST_PARTIES:
                unused = (
                    "The files were not loaded" if prices or bm_units else "No Parties were added"
                )
                self.stderr.write(
                    f"{unused}, because this rehearsal already has its data. "
                    f"To start again with them, remove {settings.P232_DATA_DIR}"
                )
            return
        self.say("Making the rehearsal's Parties, events and claims...")
        now = timezone.now()
        # Use one transaction, so that a bad file or Ctrl-C leaves no half-made rehearsal.
        with changing():
            seed_rehearsal(
                password=password,
                now=now,
                price_files=prices,
                bm_unit_file=bm_units,
                parties=parties,
                report=self._show_progress,
            )
            Rehearsal.objects.create(seeded_at=now)

    def _show_progress(self, what: str, done: int, total: int) -> None:
        if done % 25 == 0 or done == total:
            self.say(f"  {what}: {done:,} of {total:,}")


def _use_password(password: str) -> None:
    """Give the rehearsal's accounts this password, which may have changed since they were made."""
    from django.contrib.auth.hashers import check_password, make_password

    from committee.rehearsal import ACCOUNTS
    from p232site.accounts.models import User

    people = User.objects.filter(email__in=[account.email for account in ACCOUNTS])
    hashes = set(people.values_list("password", flat=True))
    if stale := [hashed for hashed in hashes if not check_password(password, hashed)]:
        people.filter(password__in=stale).update(password=make_password(password))


def _greeting(password: str) -> str:
    from committee.rehearsal import ACCOUNTS

    width = max(len(account.email) for account in ACCOUNTS)
    return "\n".join(
        [
            f"\nThe rehearsal is at {settings.P232_BASE_URL}/\n",
            *(f"  {account.email:<{width}}  {account.description}" for account in ACCOUNTS),
            f"\nPassword: {password}",
            f"Mail:     {settings.P232_BASE_URL}/rehearsal/mail/",
            f"Data:     {settings.P232_DATA_DIR}",
        ]
    )
