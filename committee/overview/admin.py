from committee.overview.views import events_panel, report, set_up_panel
from p232site.accounts.models import Role
from p232site.console.site import console

console.add_panel(set_up_panel)
console.add_panel(events_panel)
console.add_page(
    "events/<uuid:event_id>/progress.pdf", report, name="progress_report", roles=[Role.SECRETARIAT]
)
