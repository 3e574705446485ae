from committee.sittings.models.motion import Choice, Motion, Vote
from committee.sittings.models.sitting import Attendance, Item, Sitting

__all__ = ["Attendance", "Choice", "Item", "Motion", "Sitting", "Vote"]
