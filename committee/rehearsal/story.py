"""Creates the rehearsal's history: one event that is finished, and two that are open."""

from collections.abc import Sequence
from datetime import date, datetime, timedelta
from pathlib import Path

from claims.actions.extensions import request_time_for_evidence
from claims.actions.lifecycle import withdraw_claim
from claims.actions.receipts import write_receipt
from claims.models import Claim
from committee.rehearsal import paying
from committee.rehearsal.cast import PARTIES, Cast, assemble_cast
from committee.rehearsal.crowd import Report, add_crowd
from committee.rehearsal.events import HOUR, fuel_security, total_shutdown
from committee.rehearsal.hearings import Hearings
from committee.rehearsal.parties import (
    draft_black_start,
    lines_of,
    lodge_black_start,
    lodge_interim,
)
from committee.rehearsal.prices import load_rehearsal_prices
from committee.rehearsal.question import raise_question
from committee.rehearsal.volumes import load_as_metered
from committee.sittings.models import Motion
from p232site.core.london import london_date, start_of_day
from p232site.market.models import CalendarOverride, Event, Party
from pricing.reference.actions.loading import load_files
from pricing.rules.deadlines import black_start_deadline

DAY = timedelta(days=1)


def seed_rehearsal(
    *,
    password: str,
    now: datetime,
    price_files: Sequence[Path] = (),
    bm_unit_file: Path | None = None,
    parties: int = len(PARTIES),
    report: Report = lambda what, done, total: None,
) -> None:
    """Create the rehearsal's data. No real Party from `bm_unit_file` is given a claim."""
    days = load_rehearsal_prices(price_files, now=now)
    if bm_unit_file:
        load_files([bm_unit_file], by=None, now=now)
    cast = assemble_cast(password=password, now=now)
    hearings = Hearings(cast, at=start_of_day(days.past))
    _past_event(cast, hearings, days.past, now)
    event = _open_event(cast, hearings, days.open, now)
    _fuel_emergency(cast, hearings, now)
    if (more := parties - len(PARTIES)) > 0:
        add_crowd(cast, hearings, event, count=more, now=now, report=report)


def _metered_shutdown(cast: Cast, name: str, day: date, now: datetime) -> Event:
    """Record a shutdown, with metered volumes that match what its Parties claim."""
    event = total_shutdown(cast, name=name, day=day)
    parties = Party.objects.filter(code__in=PARTIES)
    load_as_metered((line for party in parties for line in lines_of(event, party)), now)
    return event


def _past_event(cast: Cast, hearings: Hearings, day: date, now: datetime) -> None:
    event = _metered_shutdown(cast, "First rehearsal shutdown", day, now)
    first_noon = start_of_day(day + DAY) + DAY / 2
    # The story takes ten weeks, or less if the price files date the event too recently for that.
    pace = min(DAY, (now - first_noon) / 70)

    def after(days: int) -> datetime:
        return first_noon + days * pace

    def lodged(handle: str, days: int) -> Claim:
        return lodge_black_start(cast, handle, event, at=after(days))

    alpha, bravo, charlie = lodged("claimant", 6), lodged("rival", 9), lodged("charlie", 12)
    write_receipt(alpha.pk)  # Visitors open this first. The worker writes the other receipts.
    hearings.release(event, at=after(14))
    delta, echo, foxtrot = lodged("delta", 17), lodged("echo", 19), lodged("foxtrot", 20)
    hearings.release(event, at=after(28))
    withdraw_claim(
        claim_id=foxtrot.pk,
        reason="Our costs are met under a restoration contract.",
        by=cast["foxtrot"],
        now=after(30),
    )
    heard = [alpha, bravo, charlie, delta, echo]
    for claim in heard:
        hearings.refer(claim, at=after(32))
    for claim, fuel_share in [(alpha, "0.94"), (bravo, "0.9"), (charlie, None), (delta, None)]:
        hearings.assess(claim, fuel_share=fuel_share, at=after(45))
    with hearings.in_session(*heard, at=after(52)):
        for claim in heard[:-1]:
            hearings.decide(claim, Motion.Kind.DETERMINE, at=after(52))
        hearings.decide(
            echo,
            Motion.Kind.RULE_INVALID,
            reasons="The claim has no calculation of its costs, and none came when we asked.",
            at=after(52),
        )
    hearings.release(event, at=after(60), reason="The Party that withdrew has agreed to it.")
    paying.share_the_cost(cast, event, at=after(61))
    paying.pay(cast, alpha, at=after(62), now=now)
    paying.prepare(cast, bravo, at=now)


def _open_event(cast: Cast, hearings: Hearings, day: date, now: datetime) -> Event:
    """Create a shutdown with claims at each step from draft to review, and none yet from Alpha."""
    event = _metered_shutdown(cast, "Second rehearsal shutdown", day, now)
    today = london_date(now)
    if black_start_deadline(day, CalendarOverride.calendar()) < today + 14 * DAY:
        hearings.extend_for_all(event, until=today + 28 * DAY, at=now - 7 * DAY)
    bravo = lodge_black_start(cast, "rival", event, at=now - 5 * DAY)
    lodge_black_start(cast, "charlie", event, at=now - 4 * DAY)
    delta = lodge_black_start(cast, "delta", event, at=now - 3 * DAY)
    request_time_for_evidence(
        claim_id=delta.pk,
        until=today + 60 * DAY,
        reasons="Our fuel supplier's records were lost in the shutdown, and are being rebuilt.",
        by=cast["delta"],
        now=now - 2 * DAY,
    )
    draft_black_start(cast, "echo", event, at=now - 2 * DAY)
    hearings.release(event, at=now - 2 * DAY)
    hearings.refer(bravo, at=now - 2 * DAY)
    hearings.investigate(bravo, at=now - 2 * DAY)
    hearings.assess(bravo, fuel_share="0.95", at=now - DAY)
    hearings.arrange(bravo, starts_at=start_of_day(today) + 14 * HOUR, at=now - DAY)
    return event


def _fuel_emergency(cast: Cast, hearings: Hearings, now: datetime) -> None:
    """Create a running Fuel Security event, in which Bravo and Golf have interim claims."""
    direction = fuel_security(cast, name="Rehearsal fuel emergency", day=london_date(now - 7 * DAY))
    hearings.refer(lodge_interim(cast, "rival", direction, at=now - 2 * DAY), at=now - DAY)
    raise_question(cast, hearings, direction, now)
