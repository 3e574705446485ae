from p232site.market.models.calendar import CalendarOverride
from p232site.market.models.demand import DemandReading
from p232site.market.models.events import Direction, Event, Instruction, InstructionBatch
from p232site.market.models.notices import EventNotice
from p232site.market.models.parties import BMUnit, FormerName, LeadPartyChange, Party

__all__ = [
    "BMUnit",
    "CalendarOverride",
    "DemandReading",
    "Direction",
    "Event",
    "EventNotice",
    "FormerName",
    "Instruction",
    "InstructionBatch",
    "LeadPartyChange",
    "Party",
]
