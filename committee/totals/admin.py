from committee.totals.views.console import ReleaseTotals, event_list
from p232site.accounts.models import Role
from p232site.console.site import console

console.add_page("totals/", event_list, name="totals", roles=[Role.SECRETARIAT])
console.add_page(
    "totals/<uuid:event_id>/", ReleaseTotals.as_view(), name="release", roles=[Role.SECRETARIAT]
)
console.add_section(
    "Totals", "Preview and release the two public figures.", page="totals", order=55
)
