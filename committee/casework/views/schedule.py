"""A Black Start claim in detail: each unit and period, claimed against allowed."""

from dataclasses import replace
from functools import cached_property
from io import BytesIO
from typing import Any

from django.http import FileResponse, Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, render
from django.template.defaultfilters import pluralize
from django.views.decorators.http import require_safe

from claims.models import Claim, State
from claims.schedules.documents.charts import schedule_chart
from claims.schedules.documents.exports import schedule_csv
from claims.schedules.documents.uploads import ScheduleFile, read_schedule
from claims.schedules.documents.workbook import is_long_schedule, table_file
from claims.schedules.models import Schedule, UnitTotal
from claims.schedules.queries.stored_lines import read_lines, read_valued_lines
from claims.schedules.rules.lines import Line, ValuedLine
from claims.views.schedule_files import ScheduleUploadView
from committee.casework.actions.assessments import assessment_of
from committee.casework.actions.findings import revise_schedule
from committee.casework.forms.findings import RevisionForm
from committee.casework.queries.access import may_edit_case, require_edit_permission
from committee.casework.queries.allowed_figures import lines_revised
from committee.casework.queries.findings import step_of
from committee.casework.views.base import CaseView, open_case
from p232site.accounts.queries import signed_in
from p232site.core.amounts import ZERO
from p232site.core.arrival import arrived_at
from p232site.core.paging import page_of
from p232site.files.tables import Document
from p232site.files.views.errands import made_file


def _claimed_and_allowed(claim: Claim) -> tuple[Schedule, Schedule]:
    """Once a claim is determined, what is allowed is the determination's own frozen copy."""
    if claim.schedule is None:
        raise Http404
    if claim.state == State.DETERMINED and (decision := claim.decisions.last()):
        return claim.schedule, decision.schedule or claim.schedule
    return claim.schedule, assessment_of(claim).schedule or claim.schedule


def _unclaimed(allowed: ValuedLine) -> ValuedLine:
    return ValuedLine(Line(*allowed.line[:3]), None, ZERO)


@require_safe
def units(request: HttpRequest, reference: str) -> HttpResponse:
    claim = open_case(request, reference, "claim.schedule_viewed")
    claimed, allowed = _claimed_and_allowed(claim)
    page = page_of(request, allowed.units.all(), size=25)
    sought = {unit.code: unit for unit in claimed.units.filter(code__in=[u.code for u in page])}
    context = {
        "claim": claim,
        "page": page,
        "rows": [(unit.code, sought.get(unit.code, UnitTotal()), unit) for unit in page],
        "chart": schedule_chart(claimed),
    }
    return render(request, "casework/units.html", context)


@require_safe
def unit(request: HttpRequest, reference: str, code: str) -> HttpResponse:
    claim = open_case(request, reference, "claim.schedule_viewed")
    claimed, allowed = _claimed_and_allowed(claim)
    total = get_object_or_404(allowed.units, code=code)
    sought = {each.line[:3]: each for each in read_valued_lines(claimed, only_unit=code)}
    page = page_of(request, list(read_valued_lines(allowed, only_unit=code)))
    context = {
        "claim": claim,
        "unit": total.bm_unit,
        "may_adjust": claim.state == State.UNDER_REVIEW
        and may_edit_case(signed_in(request), claim, arrived_at(request)),
        "page": page,
        "rows": [(sought.get(each.line[:3], _unclaimed(each)), each) for each in page],
        "instructions": claim.event.instructions.filter(
            lead_party=claim.party_id, bm_unit=total.bm_unit
        ).select_related("bm_unit"),
    }
    return render(request, "casework/unit.html", context)


@require_safe
def download_schedule(
    request: HttpRequest, reference: str, which: str, ending: str
) -> HttpResponseBase:
    claim = open_case(request, reference, "claim.schedule_downloaded")
    schedules = dict(zip(["claimed", "allowed"], _claimed_and_allowed(claim), strict=True))
    if which not in schedules:
        raise Http404
    name = f"{claim}-{which}.{ending}"
    if ending == "csv":
        return FileResponse(
            BytesIO(schedule_csv(schedules[which])), as_attachment=True, filename=name
        )
    if ending != "xlsx":
        raise Http404
    schedule = schedules[which]
    is_long = is_long_schedule(schedule)
    return made_file(
        request, table_file, schedule.pk, name=name, is_long=is_long, version=schedule.digest
    )


class ReviseView(ScheduleUploadView[RevisionForm], CaseView[RevisionForm]):
    form_class = RevisionForm
    template_name = "casework/revise.html"
    section = "assessment"
    title = "Upload a revised schedule"
    file_field = "schedule"
    confirm_button = "Record the finding"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        require_edit_permission(self.user, self.claim, self.now)
        _claimed_and_allowed(self.claim)
        return super().get_context_data(**kwargs)

    @cached_property
    def schedule(self) -> Schedule:
        return _claimed_and_allowed(self.claim)[1]

    @cached_property
    def allowed(self) -> list[Line]:
        return read_lines(self.schedule)

    def read(self, document: Document, data: dict[str, Any]) -> ScheduleFile:
        claim = self.claim
        require_edit_permission(self.user, claim, self.now)
        file = read_schedule(
            document,
            event=claim.event,
            party=claim.party,
            lodged=self.allowed,
            answers=self.answers,
        )
        return replace(file, lines=file.over(self.allowed))

    def effects(self, content: ScheduleFile, data: dict[str, Any]) -> list[str]:
        if not all(column.answer for column in content.unknown):
            return content.warnings
        changed = lines_revised(self.allowed, content.lines)
        return [
            f"{len(changed):,} line{pluralize(changed)} of the allowed schedule would be revised. "
            "The others would stay as they are.",
            f"Your reason: {data['reason']}",
            *content.warnings,
        ]

    def load(self, content: ScheduleFile, data: dict[str, Any]) -> str:
        claim, reason = self.claim, data["reason"]
        adjustment = revise_schedule(
            claim_id=claim.pk, lines=content.lines, reason=reason, by=self.user, now=self.now
        )
        return self.done(f"Recorded. {step_of(adjustment, claim).finding}.")
