from committee.retention import views
from p232site.accounts.models import Role
from p232site.console.site import View, console


def _add(route: str, view: View, name: str) -> None:
    route = f"events/<uuid:event_id>/evidence/{route}"
    console.add_page(route, view, name=name, roles=[Role.SECRETARIAT])


_add("", views.keeping, "keeping")
_add("hold/", views.Hold.as_view(), "keeping_hold")
_add("destroy/", views.Destroy.as_view(), "keeping_destroy")
_add("destroy/confirm/", views.Destroy.as_view(confirms=True), "keeping_confirm")
console.add_page(
    "people/<uuid:person_id>/erase/",
    views.ErasePerson.as_view(),
    name="person_erase",
    roles=[Role.ADMINISTRATOR],
)
console.add_tasks(views.tasks_for)
