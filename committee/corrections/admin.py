from committee.corrections.views.awards import awards_in_question
from committee.corrections.views.events import CorrectEvent, RemoveEvent
from p232site.accounts.models import Role
from p232site.console.site import Pages

_event = Pages("events/<uuid:event_id>/", [Role.SECRETARIAT])
_event.add("correct/", CorrectEvent, "event_correct")
_event.add("awards/", awards_in_question, "awards_in_question")
_event.add("remove/", RemoveEvent, "event_remove")
