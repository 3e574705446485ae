"""What the rehearsal's secretariat and committee do."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, datetime, timedelta
from decimal import Decimal
from typing import Any

from claims.models import Claim
from claims.models.requests import Addressee
from committee.casework.actions.findings import add_adjustment
from committee.casework.actions.papers import give_advice
from committee.casework.actions.reasons import give_reasons
from committee.casework.actions.referring import ask_for_advice, refer_to_committee
from committee.casework.actions.requests import request_information
from committee.casework.actions.unread import mark_as_read
from committee.casework.rules.adjustments import Verdict
from committee.decisions.actions.notices import issue_notice
from committee.members.actions import appointments, declarations
from committee.members.models import Capacity, Committee
from committee.rehearsal.cast import PARTIES, Cast
from committee.rehearsal.events import panel_minute
from committee.sittings.actions import agenda, arranging, voting
from committee.sittings.models import Choice, Item, Motion, Sitting
from committee.sittings.queries.quorum import quorum_for
from committee.totals.actions import preview_release, release_totals
from p232site.core.london import london_date
from p232site.market.models import Event, Party


class Hearings:
    def __init__(self, cast: Cast, *, at: datetime) -> None:
        self.cast = cast
        self.committee = self._appoint(at)
        self._declare(at)

    def refer(self, claim: Claim, *, at: datetime) -> None:
        refer_to_committee(claim_id=claim.pk, committee_id=self.committee.pk, **self._secretary(at))

    def investigate(self, claim: Claim, *, at: datetime) -> None:
        """Put one question to the System Operator, and another to the expert, who answers it."""
        request_information(
            claim_id=claim.pk,
            question="At what times did these units synchronise?",
            due_on=london_date(at) + timedelta(days=14),
            addressee=Addressee.SYSTEM_OPERATOR,
            **self._secretary(at),
        )
        expert = self.cast["expert"]
        question = "Is this much fuel reasonable for a cold start?"
        ask_for_advice(claim_id=claim.pk, adviser=expert, question=question, **self._secretary(at))
        advice = "It is about a twentieth more than plant of this kind would burn."
        referral = claim.referrals.get(expert=expert)
        give_advice(referral_id=referral.pk, text=advice, by=expert, now=at)

    def cut_to_invoice(self, claim: Claim, *, at: datetime) -> None:
        add_adjustment(
            claim_id=claim.pk,
            verdict=Verdict.ADJUST,
            subject="fuel",
            total=claim.evidence.exclude(supports={}).get().amounts["fuel"],
            reason="The invoice shows a far lower price for the fuel than the claim does.",
            by=self.cast["member"],
            now=at,
        )

    def assess(self, claim: Claim, *, at: datetime, fuel_share: str | None = None) -> None:
        by = self.cast["member"]
        if unread := list(claim.unread_answers.values_list("pk", flat=True)):
            mark_as_read(claim_id=claim.pk, answer_ids=unread, by=by, now=at)
        reasons = "The costs were incurred directly, and prudently, in following the instructions."
        if fuel_share and claim.schedule:
            add_adjustment(
                claim_id=claim.pk,
                verdict=Verdict.ADJUST,
                subject="fuel",
                total=(claim.schedule.fuel * Decimal(fuel_share)).quantize(Decimal(1)),
                reason="The invoice includes fuel that was still in stock when the event ended.",
                by=by,
                now=at,
            )
            reasons += " Fuel that was not burned is not an Avoidable Cost (G2.1.4)."
        run = "SF" if claim.is_black_start else ""
        give_reasons(claim_id=claim.pk, reasons=reasons, settlement_run=run, by=by, now=at)

    def arrange(self, *claims: Claim, starts_at: datetime, at: datetime) -> Sitting:
        sitting = arranging.call_sitting(
            committee_id=self.committee.pk,
            starts_at=starts_at,
            place="Rehearsal room 1",
            **self._secretary(at),
        )
        if claims:
            claim_ids = [claim.pk for claim in claims]
            agenda.add_claims(sitting_id=sitting.pk, claim_ids=claim_ids, **self._secretary(at))
        return sitting

    @contextmanager
    def in_session(self, *claims: Claim, at: datetime) -> Iterator[Sitting]:
        sitting = self.arrange(*claims, starts_at=at, at=at)
        acting = {"sitting_id": sitting.pk, **self._secretary(at)}
        yield arranging.record_attendance(
            present_ids=[person.pk for person in self.cast.members], **acting
        )
        arranging.close_sitting(**acting)

    def decide(self, claim: Claim, kind: Motion.Kind, *, at: datetime, reasons: str = "") -> None:
        item = claim.agenda_items.get(sitting__starts_at=at)
        self.carry(item, kind=kind, claim_id=claim.pk, reasons=reasons, at=at)
        issue_notice(claim.decisions.get().pk, at)

    def extend_for_all(self, event: Event, *, until: date, at: datetime) -> None:
        with self.in_session(at=at) as sitting:
            item = agenda.add_deadline(
                sitting_id=sitting.pk, event_id=event.pk, party_id=None, **self._secretary(at)
            )
            reasons = "The event is dated to fit the prices that were loaded for the rehearsal."
            self.carry(item, kind=Motion.Kind.EXTEND, until=until, reasons=reasons, at=at)

    def carry(self, item: Item, *, at: datetime, **motion_details: Any) -> None:
        motion = voting.put_motion(item_id=item.pk, **motion_details, **self._secretary(at))
        for member in quorum_for(item, at).present:
            voting.cast_vote(motion_id=motion.pk, choice=Choice.FOR, by=member, now=at)
        voting.close_vote(motion_id=motion.pk, **self._secretary(at))

    def release(self, event: Event, *, at: datetime, reason: str = "") -> None:
        """Release the totals, rounded if the conflicted member could work out Alpha's figure."""
        preview = preview_release(event.pk)
        if preview.warnings:
            reason = reason or "The Panel wants progress shown, and accepts this rounding."
        release_totals(
            event_id=event.pk,
            fingerprint=preview.fingerprint,
            reason=reason,
            rounded_to=max((step for step in preview.steps if step <= 100_000), default=None),
            **self._secretary(at),
        )

    def _secretary(self, at: datetime) -> dict[str, Any]:
        return {"by": self.cast.secretary, "now": at}

    def _appoint(self, at: datetime) -> Committee:
        minute = panel_minute(at)
        day = minute.decided_on
        decision = {"decided_on": day, "minute_reference": minute.reference, **self._secretary(at)}
        committee = appointments.establish_committee(
            name="Rehearsal Claims Committee",
            terms_of_reference="To determine claims under Section G, for the Panel.",
            **decision,
        )
        capacities = {self.cast["chair"]: Capacity.CHAIR, self.cast["expert"]: Capacity.EXPERT}
        for person in [*self.cast.members, self.cast["expert"]]:
            capacity = capacities.get(person, Capacity.MEMBER)
            appointments.appoint(
                committee_id=committee.pk,
                person_id=person.pk,
                capacity=capacity,
                first_day=day,
                **decision,
            )
        return committee

    def _declare(self, at: datetime) -> None:
        recused, claimant = self.cast["recused"], self.cast.party_of("claimant")
        parties = Party.objects.filter(code__in=PARTIES)
        for person in [*self.cast.members, self.cast["expert"]]:
            declarations.give_undertaking(by=person, now=at)
            clear = parties.exclude(pk=claimant.pk) if person == recused else parties
            declarations.declare_no_conflict(
                party_ids=[party.pk for party in clear], by=person, now=at
            )
        declarations.declare_conflict(
            party_id=claimant.pk, interest="Holds shares in its parent company.", by=recused, now=at
        )
