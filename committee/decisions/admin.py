from committee.casework.queries.access import DELIBERATORS
from committee.decisions import views
from p232site.console.site import console

for route, view, name in [
    ("draft-notice/", views.download_draft, "claim_draft_notice"),
    ("notice/correct/", views.ProposeRewording.as_view(), "notice_reword"),
    ("notice/correction/", views.AgreeRewording.as_view(), "notice_agree"),
]:
    console.add_page(f"claims/<slug:reference>/{route}", view, name=name, roles=DELIBERATORS)

console.add_tasks(views.tasks_for)
