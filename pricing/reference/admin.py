from collections.abc import Iterator

from django.db.models import QuerySet

from p232site.accounts.models import Role, User
from p232site.console.backlogs import backlog
from p232site.console.registers import add_register
from p232site.console.site import Pages, Task, console
from pricing.reference.models import Load, Revision, Upload
from pricing.reference.models.stores import FIGURES
from pricing.reference.views import loading, registers, volumes

ROLES = [Role.SECRETARIAT]

_data = Pages("reference/", ROLES)
_data.add("", loading.overview, "reference_data")
_data.add("load/", loading.LoadFiles, "reference_load")
_data.add("fetch/", loading.FetchFromInsights, "reference_fetch")
_data.add("uploads/<uuid:upload_id>/", loading.UploadPage, "reference_upload")
_data.add("uploads/<uuid:upload_id>/discard/", loading.discard, "reference_discard")
_data.add("coverage/<slug:kind>/", loading.covered_days, "reference_coverage")

_event = Pages("events/<uuid:event_id>/", ROLES)
_event.add("volumes/", volumes.EventVolumes, "event_volumes")
add_register("reference/loads/", Load, registers.Loads, name="reference_loads", roles=ROLES)
add_register(
    "reference/revisions/", Revision, registers.Revisions, name="reference_revisions", roles=ROLES
)
for kind, register in registers.FIGURE_REGISTERS.items():
    name = loading.list_name(kind)
    add_register(f"reference/{kind}/", FIGURES[kind].model, register, name=name, roles=ROLES)

console.add_section(
    "Reference data",
    "Load prices, BM Units, volumes, rates and calendars, and see which days are covered.",
    page="reference_data",
    order=60,
)


def unconfirmed_uploads(user: User) -> Iterator[Task]:
    if Role.SECRETARIAT in user.roles:
        yield from _own_uploads(user)


@backlog(Upload.objects.filter(state=Upload.State.READY))
def _own_uploads(ready: QuerySet[Upload], user: User) -> Iterator[Task]:
    for upload in ready.filter(started_by=user):
        yield Task(f"Confirm or discard {upload}", upload.get_absolute_url())


console.add_tasks(unconfirmed_uploads)
