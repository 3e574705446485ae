from committee.corrections.views import CorrectEvent
from p232site.accounts.models import Role
from p232site.console.site import console

console.add_page(
    "events/<uuid:event_id>/correct/",
    CorrectEvent.as_view(),
    name="event_correct",
    roles=[Role.SECRETARIAT],
)
