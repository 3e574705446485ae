from claims.models.access import ClaimAccess
from claims.models.claim import Claim, State
from claims.models.evidence import Evidence
from claims.models.outcome import Outcome
from claims.models.signed_copy import SignedCopy

__all__ = ["Claim", "ClaimAccess", "Evidence", "Outcome", "SignedCopy", "State"]
