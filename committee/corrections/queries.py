"""Snapshots of what depends on an event's dates, compared before and after a correction."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

from django.template.defaultfilters import pluralize

from claims.models import Claim, State
from claims.queries.claim_windows import Window, windows_under
from claims.queries.deadlines import Deadlines
from claims.queries.exceptional_costs import directed_units
from committee.payments.models import Shares
from p232site.accounts.models import User
from p232site.core.amounts import format_money
from p232site.core.london import format_date, format_moment
from p232site.core.periods import SettlementPeriod
from p232site.market.models import Event
from p232site.market.queries.instructions import instructed_periods
from pricing.imbalance.models import SinglePrice
from pricing.imbalance.queries.days_used import why_outdated
from pricing.rules.deadlines import is_late


class Change(NamedTuple):
    what: str
    before: str
    after: str


class DeadlineEffect(NamedTuple):
    claims: str
    before: date | None
    after: date | None
    parties: int


class ClaimEffect(NamedTuple):
    claim: Claim
    sentences: list[str]


@dataclass(frozen=True)
class Effects:
    changes: list[Change]
    deadlines: list[DeadlineEffect]
    instructions_changed: int
    claims: list[ClaimEffect]
    claims_unaffected: int
    prices: list[str]
    shares_lapse: bool = False


@dataclass(frozen=True)
class _ClaimSnapshot:
    """A lodged claim's deadline, whether it was in time, and its instructed periods by unit."""

    claim: Claim
    deadline: date | None
    timing: str
    periods: dict[int, list[SettlementPeriod]]
    directed_units: frozenset[str] = frozenset()


class Snapshot:
    def __init__(self, event: Event, by: User) -> None:
        self.facts = describe(event)
        self.has_shares = Shares.objects.in_force(event) is not None
        deadlines = Deadlines()
        windows = windows_under(event.instructions.all())
        self.deadlines = {window: deadlines.of(window) for window in windows}
        self.spans = set(
            event.instructions.values_list("pk", "qualifying_from", "qualifying_until")
        )
        lodged = Claim.objects.reviewable_by(by).live().filter(event=event).order_by("reference")
        self.claims = [
            _snapshot_of(claim, deadlines)
            for claim in lodged.select_related("event", "party", "direction", "schedule")
        ]
        self.outdated = {
            price: why_outdated(price)
            for price in event.single_prices.all()
            if not price.corrected_by
        }


def describe(event: Event) -> dict[str, str]:
    """Return the event's correctable facts as text, by label."""
    facts = {
        "Name": event.name,
        "Kind": event.get_kind_display(),
        "Began": format_moment(event.began_at, seconds=bool(event.began_at.second)),
        "First period": event.first_period,
        "Market suspended from": event.first_suspended_period or "Not suspended",
        "Last period": event.last_period or "Not yet known",
        "Claims procedure": event.get_edition_display(),
    }
    return {what: str(fact) for what, fact in facts.items()}


def claims_with_moved_periods(before: Snapshot, after: Snapshot) -> list[Claim]:
    pairs = zip(before.claims, after.claims, strict=True)
    return [new.claim for old, new in pairs if any(_period_changes(old, new))]


def effects_between(before: Snapshot, after: Snapshot) -> Effects:
    pairs = zip(before.claims, after.claims, strict=True)
    claims = [ClaimEffect(new.claim, list(_sentences(old, new))) for old, new in pairs]
    return Effects(
        changes=[
            Change(what, fact, after.facts[what])
            for what, fact in before.facts.items()
            if fact != after.facts[what]
        ],
        deadlines=_deadline_effects(before, after),
        shares_lapse=before.has_shares and not after.has_shares,
        instructions_changed=len(after.spans - before.spans),
        claims=[effect for effect in claims if effect.sentences],
        claims_unaffected=sum(not effect.sentences for effect in claims),
        prices=[
            _price_effect(price)
            for price, reason in after.outdated.items()
            if reason and not before.outdated[price]
        ],
    )


def _price_effect(price: SinglePrice) -> str:
    if price.is_approved:
        return (
            f"{price} was worked out on the old dates, and stands until a correction is approved."
        )
    return f"{price} must be worked out again before it can be approved."


def _snapshot_of(claim: Claim, deadlines: Deadlines) -> _ClaimSnapshot:
    window, timing = Window.of(claim), "in time"
    deadline = deadlines.of(window)
    if claim.lodged_at and not window.has_opened(claim.lodged_at):
        timing = "before claims opened"
    elif claim.lodged_at and deadline and is_late(claim.lodged_at, deadline):
        timing = "late"
    units = instructed_periods(claim.event, claim.party_id) if claim.event.is_black_start else {}
    periods = {unit.pk: found for unit, found in units.items()}
    directed = frozenset(directed_units(claim) if claim.direction_id else ())
    return _ClaimSnapshot(claim, deadline, timing, periods, directed)


def _deadline_effects(before: Snapshot, after: Snapshot) -> list[DeadlineEffect]:
    """Return each deadline before and after, with one row for Parties whose dates are the same."""
    rows = Counter(
        (_claims_under(window), before.deadlines.get(window), after.deadlines.get(window))
        for window in before.deadlines | after.deadlines
    )
    return [DeadlineEffect(*row, parties) for row, parties in rows.items()]


def _claims_under(window: Window) -> str:
    if window.direction is None:
        return "Black Start claims"
    return f"{window.stage.title()} claims under direction {window.direction}"


def _sentences(old: _ClaimSnapshot, new: _ClaimSnapshot) -> Iterator[str]:
    if new.timing != old.timing:
        due = f", against a deadline of {format_date(new.deadline)}" if new.deadline else ""
        yield f"It will have been lodged {new.timing}{due}. It stays lodged."
    if lost := sorted(old.directed_units - new.directed_units):
        yield f"Its Party will have no days to claim for on {', '.join(lost)}."
    if not (moved := list(_period_changes(old, new))):
        return
    yield from moved
    was, will_be = old.claim.amount_claimed, new.claim.amount_claimed
    if was is not None and will_be is not None and was != will_be:
        yield f"Its provisional total goes from {format_money(was)} to {format_money(will_be)}."
    if new.claim.state == State.DETERMINED:
        yield "Its award does not change unless the claim is reopened."


def _period_changes(old: _ClaimSnapshot, new: _ClaimSnapshot) -> Iterator[str]:
    had, has = (
        {(unit, period) for unit, periods in side.periods.items() for period in periods}
        for side in (old, new)
    )
    kept = Counter(period for _, period in had & has)
    flipped = sum(
        count
        for period, count in kept.items()
        if old.claim.event.is_suspended(period) != new.claim.event.is_suspended(period)
    )
    for count, outcome in [
        (len(has - had), "will be added to what it must cover"),
        (len(had - has), "will no longer count"),
        (flipped, "will move into or out of the suspension, which changes how B is valued"),
    ]:
        if count:
            yield f"{count:,} instructed period{pluralize(count)} {outcome}."
