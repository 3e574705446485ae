from argparse import ArgumentParser
from typing import Any

from django.conf import settings
from django.core.management import call_command
from django.utils import timezone

from p232site.accounts.models import User
from p232site.audit.actions import trail
from p232site.core import commands
from p232site.core.changes import changing
from p232site.core.errors import Refused
from p232site.core.keys import site_keys
from p232site.operations import keys
from p232site.operations.models import KeyFingerprint
from p232site.operations.processes import database


class Command(commands.Command):
    help = (
        "Go on with the present secret key when the earlier one is lost, and list the people whose "
        "second factor must be reset. It deletes nothing, so a key that turns up later still works."
    )

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--lost", action="store_true", help="confirm that the key is lost")

    def handle(self, *, lost: bool, **options: Any) -> None:
        database.require_tables()
        database.refuse_newer_database()
        people = User.objects.filter(pk__in=keys.locked_out(site_keys()))
        addresses = list(people.order_by("email").values_list("email", flat=True))
        try:
            keys.require_key()
        except Refused as refusal:
            if not lost:
                raise Refused(
                    "Going on with this key signs everyone out, and these people will need their "
                    f"second factor reset: {', '.join(addresses) or 'nobody'}.",
                    "If the earlier key is really lost, run `p232 accept_key --lost`.",
                ) from refusal
            _accept()
        self.stdout.write("The database accepts the secret key.")
        if addresses:
            self.stdout.write("Check who is asking, then reset each of these second factors:")
            self.stdout.write("\n".join(addresses))


def _accept() -> None:
    # An older database has no table for the fingerprint. The rest of it waits for a backup.
    call_command("migrate", "operations", verbosity=0, interactive=False)
    with changing():
        keys.record_key(settings.SECRET_KEY)
        key = KeyFingerprint.objects.get()
        trail.record("account.secret_key_replaced", subject=key, by=None, at=timezone.now())
