from collections.abc import Collection

from committee.casework.access import DELIBERATORS
from committee.casework.to_do import tasks_for
from committee.casework.views import assessing, queue, referring, review
from p232site.accounts.models import Role
from p232site.console.site import View, console

SECRETARIAT = [Role.SECRETARIAT]
MEMBERS = [Role.COMMITTEE]


def _add_case_page(route: str, view: View, name: str, roles: Collection[Role]) -> None:
    console.add_page(f"claims/<slug:reference>/{route}", view, name=name, roles=roles)


console.add_page("claims/", queue.queue, name="claims", roles=DELIBERATORS)
console.add_section(
    "Claims", "What has been lodged, and what it waits for.", page="claims", order=10
)
console.add_tasks(tasks_for)

_add_case_page("", review.review, "claim", DELIBERATORS)
_add_case_page("files/<uuid:key>/", review.claim_file, "claim_file", DELIBERATORS)
_add_case_page("refer/", referring.ReferView.as_view(), "claim_refer", SECRETARIAT)
_add_case_page("findings/", assessing.AdjustView.as_view(), "claim_adjust", MEMBERS)
_add_case_page(
    "findings/<uuid:key>/remove/",
    assessing.RemoveAdjustmentView.as_view(),
    "claim_adjustment_remove",
    MEMBERS,
)
_add_case_page("reasons/", assessing.ReasonsView.as_view(), "claim_reasons", DELIBERATORS)
