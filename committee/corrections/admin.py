from committee.corrections.views.awards import awards_in_question
from committee.corrections.views.events import CorrectEvent, RemoveEvent
from p232site.accounts.models import Role
from p232site.console.site import console

for route, view, name in [
    ("correct/", CorrectEvent.as_view(), "event_correct"),
    ("awards/", awards_in_question, "awards_in_question"),
    ("remove/", RemoveEvent.as_view(), "event_remove"),
]:
    console.add_page(f"events/<uuid:event_id>/{route}", view, name=name, roles=[Role.SECRETARIAT])
