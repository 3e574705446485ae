from datetime import datetime
from uuid import UUID

from claims.actions.lifecycle import refer_claim
from claims.models import Claim, State
from committee.casework.access import case_for
from committee.members.models import Committee
from committee.members.referrals import put_before_committee
from p232site.accounts.models import Role, User
from p232site.core.changes import change
from p232site.core.errors import Refused


@change
def refer_to_committee(*, claim_id: UUID, committee: Committee, by: User, now: datetime) -> Claim:
    """Complete or not. A claim that is waiting for an extension stays so."""
    claim = case_for(by, claim_id, Role.SECRETARIAT)
    if claim.state == State.WITHDRAWN:
        raise Refused(f"{claim} has been withdrawn, so there is nothing to refer.")
    if not committee.decides:
        raise Refused(
            f"{committee} is a sub-committee: it can advise on a claim but not decide it."
        )
    put_before_committee(claim=claim, committee=committee, by=by, now=now)
    if claim.state == State.LODGED:
        return refer_claim(claim_id=claim_id, by=by, now=now)
    return claim
