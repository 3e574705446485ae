"""What a person's Parties may claim for, and where each has got to: the home page's content."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date, datetime
from decimal import Decimal
from uuid import UUID

from django.utils import timezone

from claims.models import (
    Claim,
    Extension,
    ExtensionRequest,
    FormReceipt,
    InformationRequest,
    Outcome,
)
from claims.queries.claim_windows import Stage, Window, windows_under
from claims.queries.deadlines import Countdown, Deadlines
from claims.queries.draft_deadlines import DraftDeadline, deadlines_on
from claims.queries.due_dates import Due, answers_due, claims_due, drafts_due, material_due
from claims.queries.signed_content import total_sought
from p232site.accounts.models import User
from p232site.core.amounts import ZERO
from p232site.market.models import Instruction
from p232site.market.models.events import InstructionQuerySet

_SERIES = ("event", "party", "direction")

_LISTED = ("reference", "stage", "costs_to", "amount_claimed")
_STATE = ("state", "was_amended", "state_changed_at")
_LISTED_FOR_DRAFTS = ("amends", "schedule", "signature_asked_at")


@dataclass(frozen=True)
class Unmet:
    """A deadline for which no claim has been lodged."""

    window: Window
    countdown: Countdown | None

    @property
    def is_open(self) -> bool:
        return not (self.countdown and self.countdown.passed)


@dataclass
class Entitlement:
    """One Party's position in an event, or under one direction. `window` is the final one."""

    window: Window
    has_ended: bool
    units: list[str] = field(default_factory=list)
    claims: list[Claim] = field(default_factory=list)
    unmet: list[Unmet] = field(default_factory=list)
    extension_requests: list[ExtensionRequest] = field(default_factory=list)
    unasked_extensions: list[Extension] = field(default_factory=list)
    rows: list["ClaimRow"] = field(default_factory=list)
    receipts: list[FormReceipt] = field(default_factory=list)
    draft_deadline: DraftDeadline | None = None

    @property
    def draft(self) -> Claim | None:
        return next((claim for claim in self.claims if claim.is_draft), None)

    @property
    def is_open(self) -> bool:
        return any(each.is_open for each in self.unmet)

    @property
    def next_deadline(self) -> date:
        """The earliest deadline still open, or `date.max` if none is known."""
        coming = [each.countdown.day for each in self.unmet if each.countdown and each.is_open]
        return min(coming, default=date.max)

    @property
    def may_add_anticipation(self) -> bool:
        """Whether a missed anticipation deadline was extended after the final claim was lodged."""
        stages = {claim.stage for claim in self.claims if claim.stands}
        revived = any(each.stage == Stage.ANTICIPATION for each in self.unasked_extensions)
        return revived and not self.is_open and Stage.ANTICIPATION not in stages


def instructions_to(user: User) -> InstructionQuerySet:
    return Instruction.objects.qualifying().filter(lead_party__in=user.party_roles)


def entitlements_of(
    user: User, now: datetime, deadlines: Deadlines | None = None
) -> list[Entitlement]:
    """Return the entitlements of the user's Parties: open ones first, by earliest deadline."""
    deadlines = deadlines or Deadlines()
    windows = windows_under(instructions_to(user))
    claims = Claim.objects.owned_by(user).with_notice_state()
    claims = claims.only(*_SERIES, *_LISTED, *_STATE, *_LISTED_FOR_DRAFTS)
    found: dict[object, Entitlement] = {}

    def entitlement(window: Window) -> Entitlement:
        if window.series not in found:
            final = Window(window.event, window.party, window.direction)
            found[window.series] = Entitlement(final, window.event.has_ended(now))
        return found[window.series]

    for window in windows:
        entitlement(window)
    # A claim stays listed even if the instruction behind it is struck out.
    if struck_out := [claim.pk for claim in claims if _series_of(claim) not in found]:
        for claim in Claim.objects.filter(pk__in=struck_out).select_related(*_SERIES):
            entitlement(Window.of(claim))
    for claim in claims:
        found[_series_of(claim)].claims.append(claim)
    for window in windows:
        standing = [each for each in entitlement(window).claims if each.stands]
        if not any(window.is_met_by(claim.stage, claim.costs_to) for claim in standing):
            countdown = deadlines.countdown(deadlines.of(window), now)
            entitlement(window).unmet.append(Unmet(window, countdown))
    requests = _extension_requests(user)
    unasked = Extension.objects.filter(unasked=True)
    for series, each in found.items():
        each.extension_requests = requests[series]
        each.unasked_extensions = [one for one in unasked if one.covers(*each.window.series)]
    return sorted(found.values(), key=lambda each: (not each.is_open, each.next_deadline))


def _series_of(record: Claim | ExtensionRequest) -> object:
    return record.event_id, record.party_id, record.direction_id


def name_units(entitlements: Sequence[Entitlement], user: User) -> None:
    """Fill in each entitlement's `units`. Pass only those shown: a Party may have hundreds."""
    units: dict[object, list[str]] = defaultdict(list)
    given = instructions_to(user).filter(event__in=[each.window.event for each in entitlements])
    rows = given.values_list("event", "lead_party", "direction", "bm_unit__code")
    for *series, code in rows.order_by("bm_unit__code").distinct():
        units[tuple(series)].append(code)
    for each in entitlements:
        each.units = units[each.window.series]


def add_draft_deadlines(
    entitlements: Sequence[Entitlement], now: datetime, deadlines: Deadlines
) -> None:
    """Fill in `draft_deadline` wherever the `unmet` deadlines alone would not make it plain."""
    drafts = {
        draft.pk: each
        for each in entitlements
        if (draft := each.draft) and (draft.direction_id or draft.amends_id)
    }
    whole = Claim.objects.filter(pk__in=drafts).select_related(*_SERIES)
    for claim, binding in deadlines_on(whole, now, deadlines).items():
        drafts[claim.pk].draft_deadline = next(iter(binding), None)


@dataclass(frozen=True)
class ClaimRow:
    claim: Claim
    total: Decimal
    award: Decimal | None


def add_amounts(entitlements: Sequence[Entitlement]) -> None:
    """Fill in the `rows` and `receipts` of the entitlements shown. Only issued awards appear."""
    claims = [claim for each in entitlements for claim in each.claims]
    awards = dict(Outcome.objects.issued().filter(claim__in=claims).values_list("claim", "award"))
    so_far = _totals_of([claim.pk for claim in claims if claim.is_draft])
    asked = [each.window.event for each in entitlements if each.extension_requests]
    parties = {each.window.party for each in entitlements}
    receipts = FormReceipt.objects.filter(event__in=asked, party__in=parties, claim=None)
    for each in entitlements:
        each.rows = [
            ClaimRow(
                claim, claim.amount_claimed or so_far.get(claim.pk, ZERO), awards.get(claim.pk)
            )
            for claim in each.claims
        ]
        each.receipts = [r for r in receipts if (r.event_id, r.party_id) == each.window.series[:2]]


def _totals_of(drafts: list[UUID]) -> dict[UUID, Decimal]:
    if not drafts:
        return {}
    whole = Claim.objects.filter(pk__in=drafts).select_related("schedule").prefetch_related("costs")
    return {draft.pk: total_sought(draft) for draft in whole}


def _extension_requests(user: User) -> dict[object, list[ExtensionRequest]]:
    requests: dict[object, list[ExtensionRequest]] = defaultdict(list)
    for each in ExtensionRequest.objects.filter(party__in=user.party_roles, claim=None):
        requests[_series_of(each)].append(each)
    return requests


def follow_ups_of(user: User) -> list[Due]:
    """Return the evidence and answers due on the user's lodged claims, soonest first."""
    claims = Claim.objects.filter(party__in=user.party_roles)
    requests = InformationRequest.objects.outstanding().to_party()
    answers = answers_due(requests.filter(claim__party__in=user.party_roles))
    return sorted([*material_due(claims), *answers], key=lambda due: due.day)


def dues_of(user: User) -> list[Due]:
    windows = windows_under(instructions_to(user))
    claims, deadlines = Claim.objects.owned_by(user), Deadlines()
    unclaimed = list(claims_due(windows, claims, deadlines))
    drafts = drafts_due(claims, unclaimed, timezone.now(), deadlines)
    return [*unclaimed, *drafts, *follow_ups_of(user)]
