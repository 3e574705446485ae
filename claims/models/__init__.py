from claims.models.access import ClaimAccess
from claims.models.claim import Claim, State
from claims.models.evidence import Evidence
from claims.models.outcome import Outcome

__all__ = ["Claim", "ClaimAccess", "Evidence", "Outcome", "State"]
