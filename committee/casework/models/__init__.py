from committee.casework.models.assessment import Adjustment, Assessment, SettlementRun
from committee.casework.models.guidance import Guidance
from committee.casework.models.papers import CompletenessCheck, Note, Requirement

__all__ = [
    "Adjustment",
    "Assessment",
    "CompletenessCheck",
    "Guidance",
    "Note",
    "Requirement",
    "SettlementRun",
]
