from committee.casework.models.assessment import FINAL_ENOUGH, Adjustment, Assessment, SettlementRun
from committee.casework.models.guidance import Guidance
from committee.casework.models.papers import CompletenessCheck, Note, Requirement

__all__ = [
    "FINAL_ENOUGH",
    "Adjustment",
    "Assessment",
    "CompletenessCheck",
    "Guidance",
    "Note",
    "Requirement",
    "SettlementRun",
]
