from committee.totals.views.console import ReleaseTotals, event_list
from p232site.accounts.models import Role
from p232site.console.site import Pages, console

_totals = Pages("totals/", [Role.SECRETARIAT])
_totals.add("", event_list, "totals")
_totals.add("<uuid:event_id>/", ReleaseTotals, "release")
console.add_section(
    "Totals", "Preview and release the two public figures.", page="totals", order=55
)
