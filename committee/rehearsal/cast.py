"""The rehearsal's Parties, BM Units and people. All are fictional."""

from dataclasses import dataclass
from datetime import datetime
from typing import NamedTuple

from django.contrib.auth.hashers import make_password

from p232site.accounts.models import Membership, PartyRole, Role, RoleGrant, User
from p232site.files.tables import csv_bytes, open_document
from p232site.market.models import Party
from pricing.reference.actions.loading import load_files


class Account(NamedTuple):
    handle: str
    name: str
    description: str
    role: Role | None = None
    party: str = ""
    party_role: PartyRole = PartyRole.SIGNATORY

    @property
    def email(self) -> str:
        return f"{self.handle}@example.org"


# Each Party's ID, name, and units with their capacities in MW.
PARTIES = {
    "XALPHA": ("Alpha Example Power Ltd", {"Gas turbine": 420, "Pumped storage": 300}),
    "XBRAVO": ("Bravo Example Generation Ltd", {"Gas turbine 1": 660, "Gas turbine 2": 660}),
    "XCHARLIE": ("Charlie Example Hydro Ltd", {"Hydro": 150}),
    "XDELTA": ("Delta Example Energy Ltd", {"Biomass": 380}),
    "XECHO": ("Echo Example Storage Ltd", {"Battery": 100}),
    "XFOXTROT": ("Foxtrot Example Peaking Ltd", {"Diesel": 60}),
}

# A seventh Party, which takes part only in the fuel emergency.
LATECOMER = "XGOLF"
_REGISTER = PARTIES | {LATECOMER: ("Golf Example Turbines Ltd", {"Gas turbine": 400})}
_FUEL_TYPES = {"Gas": "CCGT", "Pumped": "PS", "Hydro": "NPSHYD"}  # the rest are named by their code
REGISTER_HEADINGS = ["BM Unit ID", "BMU Name", "Party Name", "Party ID", "GC", "DC", "Fuel type"]

ACCOUNTS = [
    Account("claimant", "Clare Claimant", "Signs for Alpha: start here", party="XALPHA"),
    Account(
        "preparer",
        "Priya Preparer",
        "Prepares Alpha's claims, but cannot sign",
        party="XALPHA",
        party_role=PartyRole.PREPARER,
    ),
    Account("rival", "Rhys Rival", "Signs for Bravo, and sees nothing of Alpha", party="XBRAVO"),
    Account("secretary", "Sam Secretary", "The secretariat", Role.SECRETARIAT),
    Account("secretary2", "Sunil Secretary", "Approves what Sam prepares", Role.SECRETARIAT),
    Account("chair", "Chidi Chair", "Chairs the Claims Committee"),
    Account("member", "Mei Member", "A committee member"),
    Account("member2", "Marek Member", "Another member"),
    Account("member3", "Morag Member", "Another member"),
    Account("recused", "Ravi Recused", "A member with a conflict over Alpha"),
    Account("expert", "Elin Expert", "Advises the committee"),
    Account("operator", "Omar Operator", "The System Operator", Role.SYSTEM_OPERATOR),
    Account("authority", "Aoife Authority", "The Authority", Role.AUTHORITY),
    Account("admin", "Adam Administrator", "Manages accounts; sees no claim", Role.ADMINISTRATOR),
    Account("charlie", "Charlie Signatory", "Signs for Charlie", party="XCHARLIE"),
    Account("delta", "Delta Signatory", "Signs for Delta", party="XDELTA"),
    Account("echo", "Echo Signatory", "Signs for Echo", party="XECHO"),
    Account("foxtrot", "Foxtrot Signatory", "Signs for Foxtrot", party="XFOXTROT"),
]


@dataclass(frozen=True)
class Cast:
    people: dict[str, User]

    def __getitem__(self, handle: str) -> User:
        return self.people[handle]

    @property
    def secretary(self) -> User:
        return self["secretary"]

    @property
    def members(self) -> list[User]:
        return [self[handle] for handle in ("chair", "member", "member2", "member3", "recused")]

    def party_of(self, handle: str) -> Party:
        return Party.objects.get(memberships__user=self[handle])


def assemble_cast(*, password: str, now: datetime) -> Cast:
    _register_units(now)
    hashed = make_password(password)  # Hashing is slow, so everyone shares one hash.
    people = {}
    for account in ACCOUNTS:
        user = User.objects.create(email=account.email, name=account.name, password=hashed)
        if account.role:
            RoleGrant.objects.create(user=user, role=account.role)
        if account.party:
            party = Party.objects.get(code=account.party)
            Membership.objects.create(user=user, party=party, role=account.party_role)
        people[account.handle] = user
    return Cast(people)


def signatory_for(party: Party) -> User:
    """Create the Party's signatory, with no password: only the cast can sign in."""
    name = f"{party.name.partition(' Example')[0]} Signatory"
    person = User.objects.create_user(f"{party.code}@example.org", name=name)
    Membership.objects.create(user=person, party=party, role=PartyRole.SIGNATORY)
    return person


def _register_units(now: datetime) -> None:
    rows = [
        [
            *(f"T_{code}-{number}", f"{name.split()[0]} {unit.lower()}", name, code, capacity, -10),
            _FUEL_TYPES.get(unit.split()[0], unit),
        ]
        for code, (name, units) in _REGISTER.items()
        for number, (unit, capacity) in enumerate(units.items(), start=1)
    ]
    register = csv_bytes(REGISTER_HEADINGS, rows)
    load_files([open_document(register, name="Fictional BM Units")], by=None, now=now)
