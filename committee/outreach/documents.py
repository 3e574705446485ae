"""The secretariat's file of people to invite."""

from django.core.exceptions import ValidationError
from django.core.validators import validate_email

from committee.outreach.models import Contact
from p232site.core.errors import Refused
from p232site.files.tables import Column, Source, cells, read_table
from p232site.market.models import Event, Party


def _email(cell: str) -> str:
    address = cell.removeprefix("mailto:").split("<", 1)[-1].removesuffix(">").strip().lower()
    try:
        validate_email(address)
    except ValidationError:
        raise Refused(f"{cells.quoted(cell)} is not one email address.") from None
    return address


CONTACT_COLUMNS = [
    Column("Party ID", cells.code, "party", "lead party id", "bsc party id", "lead party"),
    Column("Contact name", cells.Text(200), "name", "contact", "signatory", "full name", blank=""),
    Column("Email", _email, "email address", "e mail", "contact email", "address", blank=""),
]


def read_contacts(source: Source, event: Event) -> list[Contact]:
    """Read the contacts, skipping rows whose name and address have not been filled in."""
    instructed = Party.objects.filter(pk__in=event.instructions.values("lead_party"))
    parties, contacts = instructed.in_bulk(field_name="code"), {}
    with read_table(source, CONTACT_COLUMNS) as table:
        for row, code, name, email in table:
            if not (name or email):
                continue
            if code not in parties:
                table.add_problem(row, f"{code} was not instructed in {event}.")
            elif not (name and email):
                table.add_problem(row, "It needs both a name and an email address.")
            else:
                contacts[code, email] = Contact(party=parties[code], name=name, email=email)
        if not (contacts or table.problems):
            table.add_problem(None, "None of its rows has a name and an email address.")
    return list(contacts.values())
