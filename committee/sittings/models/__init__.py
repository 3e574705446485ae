from committee.sittings.models.motion import Block, Choice, Motion, Vote
from committee.sittings.models.sample import Draw, Review
from committee.sittings.models.sitting import Attendance, Item, Sitting

__all__ = ["Attendance", "Block", "Choice", "Draw", "Item", "Motion", "Review", "Sitting", "Vote"]
