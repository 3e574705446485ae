from committee.retention import views
from p232site.accounts.models import Role
from p232site.console.site import Pages, console

_evidence = Pages("events/<uuid:event_id>/evidence/", [Role.SECRETARIAT])
_evidence.add("", views.keeping, "keeping")
_evidence.add("hold/", views.Hold, "keeping_hold")
_evidence.add("destroy/", views.Destroy, "keeping_destroy")
_evidence.add("destroy/confirm/", views.Destroy.as_view(confirms=True), "keeping_confirm")
_person = Pages("people/<uuid:person_id>/", [Role.ADMINISTRATOR])
_person.add("erase/", views.ErasePerson, "person_erase")
console.add_tasks(views.tasks_for)
