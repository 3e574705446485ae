"""A Black Start claim in detail: each unit and period, claimed against allowed."""

from typing import Any

from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, render
from django.template.defaultfilters import pluralize
from django.views.decorators.http import require_safe

from claims.models import Claim, State
from claims.schedules.documents.charts import schedule_chart
from claims.schedules.documents.exports import schedule_csv
from claims.schedules.documents.uploads import read_schedule
from claims.schedules.documents.workbook import is_long_schedule, table_file
from claims.schedules.models import Schedule, UnitTotal
from claims.schedules.queries.stored_lines import read_lines, read_valued_lines
from claims.schedules.rules.lines import Line, ValuedLine
from claims.views.schedule_files import changes_to, column_answers, column_questions
from committee.casework.actions.assessments import assessment_of
from committee.casework.actions.findings import revise_schedule
from committee.casework.forms.findings import RevisionForm
from committee.casework.queries.access import (
    DELIBERATORS,
    cases_for,
    may_edit_case,
    require_edit_permission,
)
from committee.casework.queries.allowed_figures import lines_revised
from committee.casework.queries.findings import step_of
from committee.casework.views.base import CaseView, open_case
from p232site.accounts.queries import require_role, signed_in
from p232site.core.amounts import ZERO
from p232site.core.arrival import arrived_at
from p232site.core.paging import page_of
from p232site.files.actions.uploads import SentTable, TablePlan
from p232site.files.views.background import made_file
from p232site.files.views.downloads import made_download
from p232site.files.views.uploads import TableUploadView


def _claimed_and_allowed(claim: Claim) -> tuple[Schedule, Schedule]:
    """Return the claimed and allowed schedules. A determination keeps its own allowed one."""
    if claim.schedule is None:
        raise Http404
    if claim.state == State.DETERMINED and (decision := claim.decisions.last()):
        return claim.schedule, decision.schedule or claim.schedule
    return claim.schedule, assessment_of(claim).schedule or claim.schedule


def _unclaimed(allowed: ValuedLine) -> ValuedLine:
    return ValuedLine(Line(*allowed.line.place), None, ZERO)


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
    sought = {each.line.place: each for each in read_valued_lines(claimed, only_unit=code)}
    page = page_of(request, list(read_valued_lines(allowed, only_unit=code)))
    context = {
        "claim": claim,
        "unit": total.bm_unit,
        "may_adjust": claim.state == State.UNDER_REVIEW
        and may_edit_case(signed_in(request), claim, arrived_at(request)),
        "page": page,
        "rows": [(sought.get(each.line.place, _unclaimed(each)), each) for each in page],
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
        return made_download(name, schedule_csv(schedules[which]), "text/csv")
    if ending != "xlsx":
        raise Http404
    schedule = schedules[which]
    is_long = is_long_schedule(schedule)
    return made_file(
        request, table_file, schedule.pk, name=name, is_long=is_long, version=schedule.digest
    )


def plan_revision(sent: SentTable) -> TablePlan:
    by, reason = sent.by, sent.arguments["reason"]
    require_role(by, *DELIBERATORS)
    claim = get_object_or_404(cases_for(by), reference=sent.arguments["reference"])
    require_edit_permission(by, claim, sent.now)
    schedule, answers = _claimed_and_allowed(claim)[1], column_answers(sent)
    allowed = read_lines(schedule)
    file = read_schedule(
        sent.document, event=claim.event, party=claim.party, lodged=allowed, answers=answers
    )
    lines, effects = file.over(allowed), []
    if all(column.answer for column in file.unknown):
        changed = lines_revised(allowed, lines)
        effects = [
            f"{len(changed):,} line{pluralize(changed)} of the allowed schedule would be revised. "
            "The others would stay as they are.",
            f"Your reason: {reason}",
        ]

    def load() -> str:
        finding = revise_schedule(claim_id=claim.pk, lines=lines, reason=reason, **sent.acting)
        return f"Recorded. {step_of(finding, claim).finding}."

    def version() -> object:
        return _claimed_and_allowed(cases_for(by).get(pk=claim.pk))[1].digest

    changes = changes_to(schedule, lines)
    return TablePlan([*effects, *file.warnings], load, changes, column_questions(file), version)


class ReviseView(TableUploadView[RevisionForm], CaseView[RevisionForm]):
    form_class = RevisionForm
    template_name = "casework/revise.html"
    section = "assessment"
    title = "Upload a revised schedule"
    file_field = "schedule"
    confirm_button = "Record the finding"
    plan = staticmethod(plan_revision)

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        require_edit_permission(self.user, self.claim, self.now)
        _claimed_and_allowed(self.claim)
        return super().get_context_data(**kwargs)
