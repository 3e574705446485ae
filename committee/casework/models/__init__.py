from committee.casework.models.assessment import FINAL_ENOUGH, Adjustment, Assessment, SettlementRun
from committee.casework.models.desk import Assignment, WarningCount
from committee.casework.models.guidance import Guidance
from committee.casework.models.papers import CompletenessCheck, Note, Requirement
from committee.casework.models.resolution import Resolution
from committee.casework.models.unread import UnreadAnswer

__all__ = [
    "FINAL_ENOUGH",
    "Adjustment",
    "Assessment",
    "Assignment",
    "CompletenessCheck",
    "Guidance",
    "Note",
    "Requirement",
    "Resolution",
    "SettlementRun",
    "UnreadAnswer",
    "WarningCount",
]
