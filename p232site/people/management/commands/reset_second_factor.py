from argparse import ArgumentParser
from typing import Any

from django.utils import timezone

from p232site.accounts.models import User
from p232site.core import commands
from p232site.core.errors import Refused
from p232site.people.actions.access import reset_second_factor


class Command(commands.Command):
    help = "Remove someone's second factors, for when no administrator can sign in to do it."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("email")

    def handle(self, *args: Any, email: str, **options: Any) -> None:
        person = User.objects.filter(email=email.strip().lower()).first()
        if person is None:
            raise Refused(f"No account has the address {email}.")
        reset_second_factor(person_id=person.pk, by=None, now=timezone.now())
        self.stdout.write(f"{person} can now sign in with their password and set up a new one.")
