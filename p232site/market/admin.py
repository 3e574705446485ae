from collections.abc import Iterator

from django.db.models import QuerySet
from django.urls import reverse
from django.utils import timezone

from p232site.accounts.models import Role, User
from p232site.console.backlogs import backlog
from p232site.console.registers import Register, add_register
from p232site.console.site import Pages, Task, console
from p232site.market.models import BMUnit, Event, Instruction
from p232site.market.queries.instructions import RECORDERS
from p232site.market.queries.lead_parties import Ownership, at_odds_with_register, in_turn
from p232site.market.queries.threshold import threshold_of
from p232site.market.views import (
    calendar,
    demand,
    directions,
    events,
    fuel_types,
    hand_overs,
    instructions,
)
from p232site.market.views.base import EVENT_ROLES, NETWORK_ROLES

_SECRETARIAT = [Role.SECRETARIAT]
_DIRECTION = "directions/<uuid:direction_id>/"

console.add_page("events/", events.event_list, name="events", roles=EVENT_ROLES)
console.add_page("events/new/", events.RecordEvent.as_view(), name="event_new", roles=_SECRETARIAT)
console.add_section(
    "Events", "Shutdowns and fuel emergencies, with their prices.", page="events", order=40
)

_event = Pages("events/<uuid:event_id>/", _SECRETARIAT)
_event.add("", events.event_overview, "event", EVENT_ROLES)
_event.add("notices/new/", events.GiveNotice, "event_notice")
_event.add("resumption/", events.SetResumption, "event_resumption")
_event.add("restored/", events.RecordNormalOperation, "event_restored")
_event.add("end/", events.EndSecurityPeriod, "event_end")
_event.add("demand/", demand.demand, "demand", EVENT_ROLES)
_event.add("demand/export.<slug:ending>", demand.demand_export, "demand_export", EVENT_ROLES)
_event.add("demand/upload/", demand.UploadReadings, "demand_upload", RECORDERS)
_event.add("suspension/", demand.RecordSuspension, "event_suspension")
_event.add("directions/", directions.direction_list, "directions", EVENT_ROLES)
_event.add("directions/new/", directions.RecordDirection, "direction_new")
_event.add(f"{_DIRECTION}units/", directions.AddDirectedUnits, "direction_units")
_event.add(
    f"{_DIRECTION}units/<int:unit_id>/", hand_overs.RecordLeadParties, "direction_lead_parties"
)
_event.add(f"{_DIRECTION}correct/", directions.CorrectDirection, "direction_correct")
_event.add(f"{_DIRECTION}end/", directions.EndDirection, "direction_end")
_event.add(f"{_DIRECTION}remove/", directions.RemoveDirection, "direction_remove")

_instructions = Pages("events/<uuid:event_id>/instructions/", RECORDERS)
_instructions.add("undo/<uuid:batch_id>/", instructions.UndoInstructions, "instructions_undo")
_instructions.add(
    "export.<slug:ending>", instructions.instruction_export, "instructions_export", NETWORK_ROLES
)
_instructions.add("upload/", instructions.UploadInstructions, "instructions_upload")
_instructions.add(
    "<uuid:instruction_id>/lead-party/",
    instructions.NameLeadParty,
    "instruction_lead_party",
    _SECRETARIAT,
)
_instructions.add("", instructions.instruction_list, "instructions", NETWORK_ROLES)
_instructions.add("new/", instructions.RecordInstruction, "instruction_new")
_instructions.add(
    "<uuid:instruction_id>/remove/", instructions.RemoveInstruction, "instruction_remove"
)

_calendar = Pages("calendar/", _SECRETARIAT)
_calendar.add("", calendar.calendar_year, "calendar")
_calendar.add("<int:year>/", calendar.calendar_year, "calendar_year")
_calendar.add("change/", calendar.SetBusinessDay, "calendar_change")
console.add_section("Calendar", "Which days are Business Days.", page="calendar", order=75)


def event_tasks(user: User) -> Iterator[Task]:
    if Role.SECRETARIAT in user.roles:
        yield from _unended_events(user)
        yield from _disputed_units(user)
    if Role.SYSTEM_OPERATOR in user.roles:
        yield from _uninstructed_events(user)


@backlog(Event.objects.filter(kind__in=Event.SHUTDOWNS, instructions=None))
def _uninstructed_events(events: QuerySet[Event], user: User) -> Iterator[Task]:
    for event in events:
        url = reverse("console:instructions", args=[event.pk])
        yield Task(f"Load the instructions for {event}, so that Parties can claim", url)


@backlog(Event.objects.filter(ends_at=None))
def _unended_events(events: QuerySet[Event], user: User) -> Iterator[Task]:
    for event in events.prefetch_related("demand_readings"):
        if (
            event.is_partial
            and not event.suspended_from
            and threshold_of(event).met_at <= timezone.now()
        ):
            text, page = f"Record the suspension of the market in {event}", "demand"
        else:
            text, page = f"Record the end of {event} when it is known", "event"
        yield Task(text, reverse(f"console:{page}", args=[event.pk]))


@backlog(Instruction.objects.exclude(direction=None).exclude(bm_unit__lead_party_changes=None))
def _disputed_units(sold: QuerySet[Instruction], user: User) -> Iterator[Task]:
    instructions = list(sold.select_related("direction", "bm_unit"))
    ownership = Ownership({each.bm_unit_id for each in instructions})
    for held in in_turn(instructions):
        if any(at_odds_with_register(held, ownership)):
            first = held[0]
            keys = [first.event_id, first.direction_id, first.bm_unit_id]
            yield Task(
                f"Confirm who led {first.bm_unit} under direction {first.direction}",
                reverse("console:direction_lead_parties", args=keys),
            )


console.add_tasks(event_tasks)


class BMUnitRegister(Register[BMUnit]):
    title = "BM Units"
    change_list_template = "market/console/bm_units.html"
    list_display = [
        *("code", "name", "lead_party", "generation_capacity_mw", "demand_capacity_mw"),
        "fuel_type",
    ]
    list_select_related = ["lead_party"]
    search_fields = [
        "code",
        "name",
        "lead_party__code",
        "lead_party__name",
        "lead_party__former_names__name",
    ]
    search_help_text = "by unit or Lead Party"


add_register(
    "bm-units/",
    BMUnit,
    BMUnitRegister,
    name="bm_units",
    roles=[Role.SECRETARIAT, Role.SYSTEM_OPERATOR],
)
Pages("bm-units/", _SECRETARIAT).add("fuel-types/", fuel_types.SetFuelTypes, "fuel_types")
console.add_section("BM Units", "The register, and who leads each unit.", page="bm_units", order=70)
