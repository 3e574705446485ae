"""A Party's claims for one event, or one direction, and what each means for the others.

Every Fuel Security claim states the whole cost to date, so nothing is recovered twice (G5.3.2) as
long as they are determined in order and each has the earlier awards taken off (CLAIM-6).
"""

from decimal import Decimal

from django.db.models import Sum

from claims.models import Appeal, Claim, Outcome, State
from claims.models.claim import UNDECIDED, ClaimQuerySet
from claims.queries.claim_windows import Window
from claims.rules.restating import out_of_turn
from p232site.core.amounts import ZERO
from p232site.core.errors import Refused


def claims_in(window: Window) -> ClaimQuerySet:
    """Return the claims in the window's series, at every stage and including drafts."""
    return Claim.objects.filter(event=window.event, party=window.party, direction=window.direction)


def others_in_series(claim: Claim) -> ClaimQuerySet:
    """Return the Party's other lodged claims for the same event and direction, in order.

    For a draft amendment, the claim that it amends is left out, since the draft will replace it.
    """
    series = Claim.objects.filter(
        event=claim.event_id, party=claim.party_id, direction=claim.direction_id
    )
    itself = [claim.pk, claim.amends_id] if claim.is_draft and claim.amends_id else [claim.pk]
    return series.lodged().exclude(pk__in=itself).order_by("position")


def earlier_claims(claim: Claim) -> ClaimQuerySet:
    others = others_in_series(claim)
    return others if claim.position is None else others.filter(position__lt=claim.position)


def claim_restated_by(claim: Claim) -> Claim | None:
    """Return the last standing form /02 before this claim, whose costs this one states again."""
    return None if claim.position == 1 else earlier_claims(claim).live().last()


def earlier_awards(claim: Claim) -> Decimal:
    """Return the sum already awarded for the costs that this claim states again."""
    if claim.is_black_start:
        return ZERO
    awards = Outcome.objects.standing().filter(claim__in=earlier_claims(claim))
    return awards.aggregate(total=Sum("award"))["total"] or ZERO


def earlier_awards_issued(claim: Claim) -> Decimal:
    """Return the earlier awards as the Party knows them, counting only issued notices."""
    issued = Outcome.objects.issued().filter(claim__in=earlier_claims(claim))
    latest = dict(issued.values_list("claim", "award"))
    return sum(filter(None, latest.values()), ZERO)


def award_for(claim: Claim, allowed: Decimal) -> Decimal:
    """Return the award: the net sum or whole cost `allowed`, less earlier awards, at least zero."""
    return max(ZERO, allowed - earlier_awards(claim))


def require_earlier_claims_decided(claim: Claim) -> None:
    if waiting := earlier_claims(claim).filter(state__in=UNDECIDED).first():
        raise Refused(out_of_turn(undecided=waiting.reference))


def require_no_appeal_before(claim: Claim) -> None:
    """Refuse while an earlier claim's appeal is pending, as determining this bars it (CLAIM-11)."""
    if appeal := Appeal.objects.pending().filter(claim__in=earlier_claims(claim)).first():
        raise Refused(out_of_turn(appealed=appeal.claim.reference))


def require_reopenable(claim: Claim) -> None:
    if claim.state not in (State.DETERMINED, State.INVALID):
        raise Refused(f"{claim} cannot be reopened, because no decision on it stands.")
    if claim.replaced_by:
        raise Refused(f"{claim} cannot be reopened, because {claim.replaced_by} replaced it.")
    if claim.is_black_start:
        return
    later = others_in_series(claim).filter(position__gt=claim.position)
    awards = Outcome.objects.standing().filter(claim__in=later, award__isnull=False)
    if latest := awards.last():
        raise Refused(
            f"{claim} cannot be reopened, because {latest.claim} has been determined since. "
            "Only the latest determined claim for a direction can be reopened."
        )


def may_appeal(claim: Claim) -> bool:
    try:
        require_reopenable(claim)
    except Refused:
        return False
    return claim.outcomes.standing().issued().exists() and not claim.appeals.pending().exists()
