from p232site.accounts.models import Role
from p232site.console.registers import Register, add_register
from p232site.console.site import console
from p232site.market.models import BMUnit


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
