from committee.casework.access import DELIBERATORS
from committee.decisions.views import download_draft
from p232site.console.site import console

console.add_page(
    "claims/<slug:reference>/draft-notice/",
    download_draft,
    name="claim_draft_notice",
    roles=DELIBERATORS,
)
