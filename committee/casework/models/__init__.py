from committee.casework.models.assessment import FINAL_ENOUGH, Adjustment, Assessment, SettlementRun
from committee.casework.models.desk import Assignment, WarningCount
from committee.casework.models.guidance import Guidance
from committee.casework.models.papers import CompletenessCheck, Note, Requirement

__all__ = [
    "FINAL_ENOUGH",
    "Adjustment",
    "Assessment",
    "Assignment",
    "CompletenessCheck",
    "Guidance",
    "Note",
    "Requirement",
    "SettlementRun",
    "WarningCount",
]
