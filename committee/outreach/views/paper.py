"""Recording a claim that came on paper, and checking a colleague's record of one."""

from functools import cached_property
from typing import Any
from uuid import UUID

from django.http import FileResponse, HttpRequest
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.views.decorators.http import require_safe

from claims.forms.evidence import store_uploads
from claims.models import ExceptionalCost
from claims.schedules.documents.uploads import read_schedule
from claims.schedules.rules.lines import FIGURES
from committee.outreach.actions import paper as actions
from committee.outreach.forms import STRETCHES, PaperCheckForm, PaperForm
from committee.outreach.models import PaperClaim
from committee.outreach.queries import papers_open_to
from committee.outreach.views.parties import PartiesAction
from p232site.accounts.queries import signed_in
from p232site.accounts.views import ActionView
from p232site.audit.views import record_access
from p232site.core.errors import Refused
from p232site.core.forms import Form, FormT
from p232site.files.documents.names import safe_name
from p232site.files.views.downloads import download

_COPIED_FIELDS = [
    *("party", "direction", "stage", "costs_to"),
    *("received_at", "signatory", "email", "statement", "total"),
    *(
        "on_behalf_of",
        "other_changes",
        "amends",
        "correction_reason",
        "director",
        "director_amount",
    ),
]

_LINES_SHOWN = 2000


class RecordPaperClaim(PartiesAction[PaperForm]):
    form_class = PaperForm
    title = "Record a claim that came on paper"
    introduction = (
        "A colleague then checks your record against the scan. The claim counts as lodged when it "
        "was received, however long that takes."
    )
    button = "Ask a colleague to check it"

    def get_form_kwargs(self) -> dict[str, Any]:
        return super().get_form_kwargs() | {"event": self.event}

    def perform(self, data: dict[str, Any]) -> str:
        paper = PaperClaim(event=self.event, **{n: data[n] for n in _COPIED_FIELDS if n in data})
        remarks: list[str] = []
        if file := data.get("schedule"):
            read = read_schedule(
                file, event=self.event, party=paper.party, name=safe_name(file.name)
            )
            if read.unknown:
                raise Refused(*read.warnings, "Give each column of figures one of our headings.")
            paper.lines, remarks = actions.lines_as_text(read.lines), read.remarks
        else:
            paper.costs = {
                heading: [str(data[f"{heading}_{stretch}"] or 0) for stretch in STRETCHES]
                for heading in ExceptionalCost.Heading.values
            }
        [paper.scan] = store_uploads(data["scan"], self.now)
        actions.record_paper_claim(paper=paper, **self.acting)
        recorded = "It is recorded. It is lodged, and the Party told, once it is checked."
        return self.done(" ".join([recorded, *remarks]))


def _find_and_audit(request: HttpRequest, paper_id: UUID, action: str) -> PaperClaim:
    user = signed_in(request)
    paper = get_object_or_404(papers_open_to(user), pk=paper_id)
    record_access(request, action, paper.claim or paper)
    return paper


@require_safe
def scan(request: HttpRequest, paper_id: UUID) -> FileResponse:
    return download(_find_and_audit(request, paper_id, "claim.paper_downloaded").scan)


class _PaperView(ActionView[FormT]):
    @cached_property
    def paper(self) -> PaperClaim:
        return _find_and_audit(self.request, self.kwargs["paper_id"], "claim.paper_viewed")

    @property
    def caption(self) -> str:
        return str(self.paper)

    @property
    def back_url(self) -> str:
        return reverse("console:event_parties", args=[self.paper.event_id])


class DiscardPaperClaim(_PaperView[Form]):
    title = button = "Discard this record"
    introduction = "The claim is not lodged until it is recorded again, and checked."
    warning = True

    def perform(self, data: dict[str, Any]) -> str:
        actions.discard_paper_claim(paper_id=self.paper.pk, **self.acting)
        return self.done("The record is discarded.")


class CheckPaperClaim(_PaperView[PaperCheckForm]):
    form_class = PaperCheckForm
    template_name = "outreach/paper_check.html"
    title = "Check a claim that came on paper"
    button = "Lodge the claim"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        headings = ExceptionalCost.Heading
        lines = map(actions.line_from_text, self.paper.lines[:_LINES_SHOWN])
        return super().get_context_data(
            paper=self.paper,
            columns=[name.replace("_", " ") for name in ("bm_unit", "day", "period", *FIGURES)],
            rows=[[*map(str, (*line.place, *line.figures))] for line in lines],
            costs=[(headings(name).label, *both) for name, both in self.paper.costs.items()],
            **kwargs,
        )

    def perform(self, data: dict[str, Any]) -> str:
        del data["compared"]
        claim = actions.confirm_paper_claim(paper_id=self.paper.pk, **data, **self.acting)
        self.confirm(f"It is lodged as {claim}, and the Party is being emailed.")
        return reverse("console:claim", args=[claim.reference])
