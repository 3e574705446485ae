"""Fictional Parties, units and people."""

from decimal import Decimal
from itertools import count

from p232site.accounts.models import Membership, PartyRole, RoleGrant, User
from p232site.market.models import BMUnit, Party

PASSWORD = "correct horse battery staple"

_serial = count(1)


def make_party(code=None, name=None):
    code = code or f"EXAM{next(_serial)}"
    return Party.objects.create(code=code, name=name or f"{code.title()} Example Power")


def make_unit(party, code=None, *, capacity="500", fuel_type="CCGT"):
    return BMUnit.objects.create(
        code=code or f"T_{party.code}-{next(_serial)}",
        lead_party=party,
        generation_capacity_mw=Decimal(capacity),
        demand_capacity_mw=Decimal(-20),
        registered_fuel_type=fuel_type,
    )


def make_user(*roles, name=None, email=None):
    number = next(_serial)
    user = User.objects.create_user(
        email or f"person{number}@example.org",
        name=name or f"Pat Example {number}",
        password=PASSWORD,
    )
    for role in roles:
        RoleGrant.objects.create(user=user, role=role)
    return user


def make_signatory(party, **details):
    return _join(make_user(**details), party, PartyRole.SIGNATORY)


def make_preparer(party, **details):
    return _join(make_user(**details), party, PartyRole.PREPARER)


def _join(user, party, role):
    Membership.objects.create(user=user, party=party, role=role)
    return user
