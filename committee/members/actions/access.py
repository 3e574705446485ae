"""Keep ClaimAccess in step with referrals, appointments and declarations (COMMITTEE-3)."""

from django.db.models import Q

from claims.models import Claim, ClaimAccess
from committee.members.models import Appointment, Capacity, Declaration, Referral
from p232site.accounts.models import User


def refresh_access(*, claim: Claim | None = None, person: User | None = None) -> None:
    """Rewrite ClaimAccess, for one claim or one person, from the records that justify it.

    Every action that changes one of those records ends here, and nothing else writes ClaimAccess.
    Each row carries its appointment's dates, so access starts and stops on time with no sweep.
    """
    this_claim = Q(claim=claim) if claim else Q()
    referrals = Referral.objects.live().filter(this_claim)
    seats = Appointment.objects.filter(person__undertaking__isnull=False)
    clear = Declaration.objects.filter(conflicted=False, party__in=referrals.values("claim__party"))
    stale = ClaimAccess.objects.filter(this_claim)
    if person:
        seats, clear = seats.filter(person=person), clear.filter(person=person)
        stale = stale.filter(user=person)
    cleared = set(clear.values_list("person", "party"))
    members, advisers = list(seats.voting()), list(seats.filter(capacity=Capacity.EXPERT))

    stale.delete()
    ClaimAccess.objects.bulk_create(
        ClaimAccess(
            claim_id=claim_id,
            user_id=seat.person_id,
            starts_at=seat.starts_at,
            ends_at=seat.ends_at,
        )
        for claim_id, party_id, committee_id, expert_id in referrals.values_list(
            "claim", "claim__party", "committee", "expert"
        )
        for seat in (members if committee_id else advisers)
        if seat.committee_id == committee_id or seat.person_id == expert_id
        if (seat.person_id, party_id) in cleared
    )
