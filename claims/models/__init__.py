from claims.models.access import ClaimAccess
from claims.models.appeal import Appeal
from claims.models.claim import UNDECIDED, Claim, State
from claims.models.costs import ExceptionalCost
from claims.models.evidence import Evidence
from claims.models.extensions import Extension, ExtensionRequest, NotifiedDeadline
from claims.models.generators import Generator
from claims.models.messages import Message
from claims.models.outcome import CorrectedNotice, Outcome
from claims.models.ready_copy import ReadyCopy
from claims.models.requests import Addressee, InformationRequest
from claims.models.short_forms import FormReceipt, PreparedForm
from claims.models.signed_copy import SignedCopy

__all__ = [
    "UNDECIDED",
    "Addressee",
    "Appeal",
    "Claim",
    "ClaimAccess",
    "CorrectedNotice",
    "Evidence",
    "ExceptionalCost",
    "Extension",
    "ExtensionRequest",
    "FormReceipt",
    "Generator",
    "InformationRequest",
    "Message",
    "NotifiedDeadline",
    "Outcome",
    "PreparedForm",
    "ReadyCopy",
    "SignedCopy",
    "State",
]
