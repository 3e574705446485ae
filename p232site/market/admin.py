from p232site.accounts.models import Role
from p232site.console.registers import Register, add_register
from p232site.console.site import console
from p232site.market.instructions import RECORDERS
from p232site.market.models import BMUnit
from p232site.market.views import events, instructions
from p232site.market.views.base import EVENT_ROLES, NETWORK_ROLES

_SECRETARIAT = [Role.SECRETARIAT]

console.add_page("events/", events.event_list, name="events", roles=EVENT_ROLES)
console.add_page("events/new/", events.RecordEvent.as_view(), name="event_new", roles=_SECRETARIAT)
console.add_section(
    "Events", "Shutdowns and fuel emergencies, with their prices.", page="events", order=40
)

for route, view, name, roles in [
    ("", events.event_overview, "event", EVENT_ROLES),
    ("resumption/", events.SetResumption.as_view(), "event_resumption", _SECRETARIAT),
    ("restored/", events.RecordNormalOperation.as_view(), "event_restored", _SECRETARIAT),
    ("end/", events.EndSecurityPeriod.as_view(), "event_end", _SECRETARIAT),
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


class BMUnitRegister(Register[BMUnit]):
    title = "BM Units"
    list_display = ["code", "name", "lead_party", "generation_capacity_mw", "demand_capacity_mw"]
    list_select_related = ["lead_party"]
    search_fields = ["code", "name", "lead_party__code", "lead_party__name"]
    search_help_text = "by unit or Lead Party"


add_register(
    "bm-units/",
    BMUnit,
    BMUnitRegister,
    name="bm_units",
    roles=[Role.SECRETARIAT, Role.SYSTEM_OPERATOR],
)
console.add_section("BM Units", "The register, and who leads each unit.", page="bm_units", order=70)
