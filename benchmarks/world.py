"""A market of the usual size, all of it fictional, and the actions that put claims in it."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import timedelta
from decimal import Decimal
from functools import cached_property
from itertools import count, cycle
from pathlib import Path
from typing import Any

from django.conf import settings
from django.contrib.auth.hashers import make_password
from django.utils import timezone

from benchmarks import inputs
from claims.actions.drafts import save_statement, start_claim
from claims.actions.extensions import grant_extension
from claims.actions.lodging import lodge_claim
from claims.actions.schedule import save_schedule
from claims.models import Claim
from claims.schedules.documents.uploads import read_schedule
from claims.schedules.queries.coverage import periods_to_cover
from committee.casework.actions.findings import add_adjustment
from committee.casework.actions.reasons import give_reasons
from committee.casework.actions.referring import refer_to_committee
from committee.casework.rules.adjustments import Verdict
from committee.decisions.actions.deciding import determine_claim
from committee.decisions.actions.proposals import proposal_for
from committee.decisions.models import Decision
from committee.members.actions import appointments, declarations
from committee.members.models import Capacity, Committee
from committee.rehearsal.events import panel_minute
from committee.rehearsal.parties import attach
from committee.sittings.actions import agenda, arranging
from committee.sittings.models import Sitting
from p232site.accounts.models import Membership, PartyRole, Role, RoleGrant, User
from p232site.core.london import london_date, start_of_day
from p232site.core.periods import PERIOD_LENGTH, SettlementPeriod
from p232site.files.models import Preview, StoredFile
from p232site.jobs.models import Job
from p232site.market.actions.events import record_event, set_resumption
from p232site.market.actions.instructions import record_instructions
from p232site.market.models import BMUnit, Event, Instruction, Party
from p232site.market.queries.instructions import NewInstruction
from pricing.imbalance.actions.approval import approve_price, choose_price, enter_price_table
from pricing.reference.actions.loading import load_files

PASSWORD = "a password for the benchmarks"  # noqa: S105


@dataclass(frozen=True)
class Size:
    parties: int
    units: int
    large_schedule_units: int
    at_once: int
    rounds: int
    waits_for_receipts: bool = True


USUAL = Size(parties=400, units=5400, large_schedule_units=318, at_once=50, rounds=7)
SMALL = Size(parties=8, units=80, large_schedule_units=2, at_once=4, rounds=1)
LONG_EVENT_PERIODS = 240  # five days


class World:
    def __init__(self, size: Size) -> None:
        self.size, self.folder = size, Path(settings.P232_DATA_DIR)
        self.price_file = inputs.PORTAL_FILE
        if not self.price_file.exists():
            self.price_file = inputs.write_prices(self.folder / "generated-prices.csv")
        self._password, self._serial = make_password(PASSWORD), count(1)
        self.secretary = self._person("Secretary")
        RoleGrant.objects.create(user=self.secretary, role=Role.SECRETARIAT)
        self.parties = self._register_parties()
        self.signatories = {party.pk: self._signatory(party) for party in self.parties}
        self.members = [self._person("Member") for _ in range(5)]
        load_files([self.price_file], by=self.secretary, now=timezone.now())
        self.lodged_in_rush = list[Claim]()

    def catch_up(self) -> None:
        """Leave the worker nothing to do. A real site would have done it as the claims came."""
        Preview.objects.bulk_create(
            Preview(file=file, page_count=0, pages_without_text=0)
            for file in StoredFile.objects.filter(preview=None)
        )
        Job.objects.all().delete()

    def as_secretary(self) -> dict[str, Any]:
        return {"by": self.secretary, "now": timezone.now()}

    @cached_property
    def committee(self) -> Committee:
        today = london_date(timezone.now())
        panel = {"decided_on": today, "minute_reference": "Panel 1/01", **self.as_secretary()}
        committee = appointments.establish_committee(
            name="Claims Committee", terms_of_reference="To determine claims.", **panel
        )
        for member in self.members:
            capacity = Capacity.CHAIR if member is self.members[0] else Capacity.MEMBER
            appointments.appoint(
                committee_id=committee.pk,
                person_id=member.pk,
                capacity=capacity,
                first_day=today,
                **panel,
            )
            declarations.give_undertaking(by=member, now=timezone.now())
            declarations.declare_no_conflict(
                party_ids=[party.pk for party in self.parties], by=member, now=timezone.now()
            )
        return committee

    def shutdown(self, units: Iterable[BMUnit], *, periods: int) -> Event:
        """Record a shutdown a week before the earliest, open to claims, with `units` instructed."""
        today, earliest = london_date(timezone.now()), Event.objects.last()
        began = start_of_day((earliest.first_day if earliest else today) - timedelta(days=7))
        acting: dict[str, Any] = {"by": self.secretary, "now": began}
        name, minute = f"Shutdown {next(self._serial)}", panel_minute(began)
        event = record_event(kind=Event.Kind.TOTAL_SHUTDOWN, name=name, began_at=began, **acting)
        prices = [inputs.amount(40, 90) for _ in range(48)]
        price = enter_price_table(event_id=event.pk, prices=prices, explanation="Set.", **acting)
        choose_price(price_id=price.pk, minute=minute, **acting)
        approve_price(price_id=price.pk, approved_on=london_date(began), reference="A/1", **acting)
        ends = began + periods * PERIOD_LENGTH
        resumption = SettlementPeriod.containing(ends)
        event = set_resumption(event_id=event.pk, period=resumption, minute=minute, **acting)
        given = [NewInstruction(unit, Instruction.Basis.BC2_9, began, ends) for unit in units]
        record_instructions(event_id=event.pk, instructions=given, **self.as_secretary())
        if earliest:
            until = today + timedelta(days=60)
            grant_extension(
                event_id=event.pk,
                party_id=None,
                until=until,
                reasons="Late.",
                **self.as_secretary(),
            )
        return event

    def general_shutdown(self) -> Event:
        """Record a twelve-hour shutdown in which every Party is instructed on two units."""
        units = [unit for party in self.parties for unit in party.bm_units.all()[:2]]
        return self.shutdown(units, periods=24)

    def drafts(self) -> Iterator[Claim]:
        """Return a complete draft for each Party, in a new general shutdown."""
        event = self.general_shutdown()
        return (self.complete(self.start(event, party)) for party in self.parties)

    def long_claim(self, *, units: int) -> Claim:
        """Start an empty draft for a new five-day event, by the Party with the most units."""
        party = self.parties[0]
        event = self.shutdown(party.bm_units.all()[:units], periods=LONG_EVENT_PERIODS)
        return self.start(event, party)

    def start(self, event: Event, party: Party) -> Claim:
        by = self.signatories[party.pk]
        return start_claim(event_id=event.pk, party_id=party.pk, by=by, now=timezone.now())

    def schedule_file(self, claim: Claim) -> bytes:
        return inputs.schedule_file(periods_to_cover(claim.event, claim.party_id))

    def complete(self, claim: Claim) -> Claim:
        by, now = self.signatories[claim.party_id], timezone.now()
        statement = "We started our plant as instructed, and bought fuel on the day. " * 10
        save_statement(
            claim_id=claim.pk, statement=statement, other_changes="None.", by=by, now=now
        )
        file = inputs.plausible_schedule_file(periods_to_cover(claim.event, claim.party_id))
        read = read_schedule(file, event=claim.event, party=claim.party)
        save_schedule(claim_id=claim.pk, lines=read.lines, by=by, now=now)
        for name in ("Instructions", "Invoice"):
            attach(claim, f"{name}.txt", name, by=by, at=now)
        return claim

    def lodge(self, claim: Claim) -> Claim:
        by = self.signatories[claim.party_id]
        return lodge_claim(claim_id=claim.pk, by=by, now=timezone.now())

    def assess(self, claim: Claim) -> Claim:
        """Refer the claim, cut its fuel and give reasons, so that it is ready for a motion."""
        add_adjustment(
            claim_id=self.refer(claim).pk,
            verdict=Verdict.ADJUST,
            subject="fuel",
            total=round(claim.schedule.fuel * Decimal("0.9"), 2) if claim.schedule else None,
            reason="Some of the fuel was still in stock.",
            by=self.members[1],
            now=timezone.now(),
        )
        return self.give_reasons(claim)

    def refer(self, claim: Claim) -> Claim:
        refer_to_committee(claim_id=claim.pk, committee_id=self.committee.pk, **self.as_secretary())
        return claim

    def give_reasons(self, claim: Claim) -> Claim:
        by, now, reasons = self.members[1], timezone.now(), "The rest is borne out."
        give_reasons(claim_id=claim.pk, reasons=reasons, settlement_run="SF", by=by, now=now)
        return claim

    def determine(self, claim: Claim) -> Decision:
        return determine_claim(
            claim_id=claim.pk,
            fingerprint=proposal_for(Claim.objects.get(pk=claim.pk)).fingerprint,
            committee_name=self.committee.name,
            **self.as_secretary(),
        )

    def sitting_on(self, claims: Iterable[Claim]) -> Sitting:
        sitting = arranging.call_sitting(
            committee_id=self.committee.pk, starts_at=timezone.now(), **self.as_secretary()
        )
        keys = [claim.pk for claim in claims]
        agenda.add_claims(sitting_id=sitting.pk, claim_ids=keys, **self.as_secretary())
        return sitting

    def _person(self, title: str) -> User:
        number = next(self._serial)
        email, name = f"person{number}@example.org", f"Example {title} {number}"
        return User.objects.create(email=email, name=name, password=self._password)

    def _signatory(self, party: Party) -> User:
        person = self._person("Signatory")
        Membership.objects.create(user=person, party=party, role=PartyRole.SIGNATORY)
        return person

    def _register_parties(self) -> Sequence[Party]:
        """The first has the units for the longest schedule, and the others share the rest."""
        trades = cycle(["Power", "Generation", "Energy", "Hydro", "Storage"])
        parties = Party.objects.bulk_create(
            Party(code=f"X{number:03}", name=f"Example {number:03} {next(trades)} Ltd")
            for number in range(self.size.parties)
        )
        others, most = cycle(parties[1:]), 10 * self.size.large_schedule_units
        BMUnit.objects.bulk_create(
            BMUnit(
                code=f"T_X-{number:04}",
                lead_party=parties[0] if number < most else next(others),
                generation_capacity_mw=Decimal(500),
                demand_capacity_mw=Decimal(-20),
            )
            for number in range(self.size.units)
        )
        return parties
