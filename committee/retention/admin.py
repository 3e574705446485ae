from committee.retention import views
from p232site.accounts.models import Role
from p232site.console.site import Pages, console

_evidence = Pages("events/<uuid:event_id>/evidence/", [Role.SECRETARIAT])
_evidence.add("", views.keeping, "keeping")
_evidence.add("hold/", views.Hold, "keeping_hold")
_evidence.add("destroy/", views.Destroy, "keeping_destroy")
_evidence.add("destroy/confirm/", views.Destroy.as_view(confirms=True), "keeping_confirm")
console.add_page(
    "people/<uuid:person_id>/erase/",
    views.ErasePerson.as_view(),
    name="person_erase",
    roles=[Role.ADMINISTRATOR],
)
console.add_tasks(views.tasks_for)
