from collections.abc import Iterator

from django.db.models import QuerySet
from django.urls import reverse
from django.utils import timezone

from p232site.accounts.models import Role, User
from p232site.console.backlogs import backlog
from p232site.console.registers import Register, add_register
from p232site.console.site import Task, console
from p232site.market.models import BMUnit, Event
from p232site.market.queries.instructions import RECORDERS
from p232site.market.queries.threshold import threshold_of
from p232site.market.views import calendar, demand, directions, events, instructions
from p232site.market.views.base import EVENT_ROLES, NETWORK_ROLES

_SECRETARIAT = [Role.SECRETARIAT]
_DIRECTION = "directions/<uuid:direction_id>/"

console.add_page("events/", events.event_list, name="events", roles=EVENT_ROLES)
console.add_page("events/new/", events.RecordEvent.as_view(), name="event_new", roles=_SECRETARIAT)
console.add_section(
    "Events", "Shutdowns and fuel emergencies, with their prices.", page="events", order=40
)

for route, view, name, roles in [
    ("", events.event_overview, "event", EVENT_ROLES),
    ("notices/new/", events.GiveNotice.as_view(), "event_notice", _SECRETARIAT),
    (
        "instructions/undo/<uuid:batch_id>/",
        instructions.UndoInstructions.as_view(),
        "instructions_undo",
        RECORDERS,
    ),
    ("resumption/", events.SetResumption.as_view(), "event_resumption", _SECRETARIAT),
    ("restored/", events.RecordNormalOperation.as_view(), "event_restored", _SECRETARIAT),
    ("end/", events.EndSecurityPeriod.as_view(), "event_end", _SECRETARIAT),
    ("demand/", demand.demand, "demand", EVENT_ROLES),
    ("demand/export.<slug:ending>", demand.demand_export, "demand_export", EVENT_ROLES),
    ("demand/upload/", demand.UploadReadings.as_view(), "demand_upload", RECORDERS),
    ("suspension/", demand.RecordSuspension.as_view(), "event_suspension", _SECRETARIAT),
    ("directions/", directions.direction_list, "directions", EVENT_ROLES),
    ("directions/new/", directions.RecordDirection.as_view(), "direction_new", _SECRETARIAT),
    (f"{_DIRECTION}units/", directions.AddDirectedUnits.as_view(), "direction_units", _SECRETARIAT),
    (f"{_DIRECTION}end/", directions.EndDirection.as_view(), "direction_end", _SECRETARIAT),
    (
        f"{_DIRECTION}remove/",
        directions.RemoveDirection.as_view(),
        "direction_remove",
        _SECRETARIAT,
    ),
    (
        "instructions/export.<slug:ending>",
        instructions.instruction_export,
        "instructions_export",
        NETWORK_ROLES,
    ),
    (
        "instructions/upload/",
        instructions.UploadInstructions.as_view(),
        "instructions_upload",
        RECORDERS,
    ),
    (
        "instructions/<uuid:instruction_id>/lead-party/",
        instructions.NameLeadParty.as_view(),
        "instruction_lead_party",
        _SECRETARIAT,
    ),
    ("instructions/", instructions.instruction_list, "instructions", NETWORK_ROLES),
    ("instructions/new/", instructions.RecordInstruction.as_view(), "instruction_new", RECORDERS),
    (
        "instructions/<uuid:instruction_id>/remove/",
        instructions.RemoveInstruction.as_view(),
        "instruction_remove",
        RECORDERS,
    ),
]:
    console.add_page(f"events/<uuid:event_id>/{route}", view, name=name, roles=roles)

console.add_page("calendar/", calendar.calendar_year, name="calendar", roles=_SECRETARIAT)
console.add_page(
    "calendar/<int:year>/", calendar.calendar_year, name="calendar_year", roles=_SECRETARIAT
)
console.add_page(
    "calendar/change/",
    calendar.SetBusinessDay.as_view(),
    name="calendar_change",
    roles=_SECRETARIAT,
)
console.add_section("Calendar", "Which days are Business Days.", page="calendar", order=75)


def event_tasks(user: User) -> Iterator[Task]:
    if Role.SECRETARIAT in user.roles:
        yield from _unended_events(user)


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


console.add_tasks(event_tasks)


class BMUnitRegister(Register[BMUnit]):
    title = "BM Units"
    list_display = ["code", "name", "lead_party", "generation_capacity_mw", "demand_capacity_mw"]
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
console.add_section("BM Units", "The register, and who leads each unit.", page="bm_units", order=70)
