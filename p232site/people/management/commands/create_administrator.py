from argparse import ArgumentParser
from typing import Any

from django.conf import settings
from django.utils import timezone

from p232site.accounts.models import Role
from p232site.core import commands
from p232site.core.errors import Refused
from p232site.people.actions.invitations import invite
from p232site.people.forms import InviteeForm


class Command(commands.Command):
    help = "Invite an administrator, and print the link at which they choose their password."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("email")
        parser.add_argument("--name", default="Administrator", help="they can correct it")

    def handle(self, *args: Any, email: str, name: str, **options: Any) -> None:
        form = InviteeForm({"email": email, "name": name})
        if "email" in form.errors:
            raise Refused(f"“{email}” is not an email address.")
        if form.errors:
            raise Refused("--name must have from 1 to 200 characters.")
        link = invite(role=Role.ADMINISTRATOR, by=None, now=timezone.now(), **form.cleaned_data)
        self.stdout.write(
            f"With the service running, open this link within {settings.P232_INVITATION_DAYS} "
            f"days. It works once.\n{link}"
        )
