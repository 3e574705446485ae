from io import BytesIO

from django.http import FileResponse, Http404, HttpRequest
from django.views.decorators.http import require_safe

from claims.models import State
from committee.casework.views.base import open_case
from committee.decisions.notices import draft_notice
from p232site.core.arrival import arrived_at


@require_safe
def download_draft(request: HttpRequest, reference: str) -> FileResponse:
    claim = open_case(request, reference, "claim.draft_notice_downloaded")
    if claim.state != State.UNDER_REVIEW:
        raise Http404
    pdf = BytesIO(draft_notice(claim, arrived_at(request)))
    return FileResponse(pdf, as_attachment=True, filename=f"{claim}-draft-notice.pdf")
