from committee.casework.models.assessment import Adjustment, Assessment, SettlementRun

__all__ = ["Adjustment", "Assessment", "SettlementRun"]
