"""Filling a draft's schedule in."""

from datetime import date
from functools import cached_property
from typing import Any, TypeVar

from django.core.exceptions import NON_FIELD_ERRORS
from django.http import Http404, HttpResponse
from django.template.defaultfilters import pluralize
from django.urls import reverse

from claims.actions import schedule as actions
from claims.actions.drafts import require_draft
from claims.forms.schedule import PeriodsForm, SpreadForm, UploadForm, cell_values, figure_fields
from claims.schedules.documents.uploads import ScheduleFile, read_schedule
from claims.schedules.queries.coverage import periods_to_cover
from claims.schedules.queries.stored_lines import read_lines
from claims.views.base import DraftView
from claims.views.draft_sections import PartView
from claims.views.schedule import schedule_or_404
from p232site.core.forms import Form
from p232site.core.london import format_date
from p232site.core.periods import SettlementPeriod
from p232site.files.tables import Document
from p232site.files.views.uploads import TableUploadView

_Form = TypeVar("_Form", bound=Form)


class ScheduleView(DraftView[_Form]):
    @property
    def back_url(self) -> str:
        return reverse("schedules:overview", args=[self.claim.reference])

    def editor(self, data: dict[str, Any]) -> dict[str, Any]:
        """The arguments that every action on a schedule takes."""
        who = {"claim_id": self.claim.pk, "by": self.user, "now": self.now}
        return who | {"revision": data.get("revision")}


class UnitView(ScheduleView[_Form]):
    @property
    def code(self) -> str:
        return str(self.kwargs["code"])

    @cached_property
    def periods(self) -> list[SettlementPeriod]:
        schedule = schedule_or_404(self.claim)
        periods = periods_to_cover(schedule.event, schedule.party_id).get(self.code)
        if periods is None:
            raise Http404
        return periods


class TypePeriods(UnitView[PeriodsForm], PartView[PeriodsForm]):
    """A day at a time, which keeps the form well under the limit on fields in a request."""

    form_class = PeriodsForm
    template_name = "schedules/periods.html"

    @property
    def part(self) -> str:
        return actions.part_for(self.code, self.day)

    @cached_property
    def days(self) -> list[date]:
        return sorted({period.day for period in self.periods})

    @cached_property
    def day(self) -> date:
        asked = self.request.GET.get("day", str(self.days[0]))
        for day in self.days:
            if str(day) == asked:
                return day
        raise Http404

    @property
    def next_day(self) -> date | None:
        return next((day for day in self.days if day > self.day), None)

    @cached_property
    def layout(self) -> dict[str, Any]:
        periods = [period for period in self.periods if period.day == self.day]
        with_tlm = not all(map(self.claim.event.is_suspended, periods))
        return {"bm_unit": self.code, "periods": periods, "with_tlm": with_tlm}

    def get_form_kwargs(self) -> dict[str, Any]:
        return super().get_form_kwargs() | self.layout

    def saved(self) -> dict[str, Any]:
        lines = read_lines(schedule_or_404(self.claim), only_unit=self.code)
        blanks = {name: None for name in PeriodsForm(**self.layout).fields if name != "revision"}
        return blanks | dict(cell_values(line for line in lines if line.day == self.day))

    def perform(self, data: dict[str, Any]) -> str:
        actions.save_periods(
            bm_unit=self.code, day=self.day, lines=data["lines"], **self.editor(data)
        )
        self.confirm(f"Saved {self.code} for {format_date(self.day)}.")
        return f"{self.request.path}?day={self.next_day}" if self.next_day else self.back_url


class SpreadTotals(UnitView[SpreadForm]):
    form_class = SpreadForm
    template_name = "schedules/spread.html"
    button = "Spread and save"

    @property
    def title(self) -> str:
        return f"Enter totals for {self.code}"

    def get_form_kwargs(self) -> dict[str, Any]:
        return super().get_form_kwargs() | {"periods": self.periods}

    def get_initial(self) -> dict[str, Any]:
        return {"revision": self.claim.revision_of(actions.part_for(self.code))}

    def form_invalid(self, form: SpreadForm) -> HttpResponse:
        if form.errors.keys() == {NON_FIELD_ERRORS}:
            # Having been told of a colleague's save, they may now go ahead.
            self.claim.refresh_from_db()
            form.show_again(**self.get_initial())
        return super().form_invalid(form)

    def perform(self, data: dict[str, Any]) -> str:
        run = {name: data[name] for name in ("first", "last", "totals")}
        actions.spread_figures(bm_unit=self.code, **run, **self.editor(data))
        self.confirm(f"Saved {self.code} from {data['first']} to {data['last']}.")
        return self.back_url


class Upload(TableUploadView[UploadForm, ScheduleFile], ScheduleView[UploadForm]):
    form_class = UploadForm
    template_name = "schedules/upload.html"
    title = "Use a workbook"
    confirm_button = "Save to the claim"
    columns = figure_fields(with_tlm=True)

    def get_form_kwargs(self) -> dict[str, Any]:
        return super().get_form_kwargs() | {
            "has_lines": bool(schedule_or_404(self.claim).line_count)
        }

    def read(self, document: Document, data: dict[str, Any]) -> ScheduleFile:
        require_draft(self.claim)
        return read_schedule(document, event=self.claim.event, party=self.claim.party)

    def effects(self, content: ScheduleFile, data: dict[str, Any]) -> list[str]:
        schedule, overwrite = schedule_or_404(self.claim), data.get("overwrite", False)
        kept, changed = actions.compare_lines(schedule, content.lines, overwrite=overwrite)
        new = len(kept) + len(content.lines) - schedule.line_count
        effect = f"{new:,} row{pluralize(new)} would be added to your schedule."
        if schedule.line_count:
            effect += (
                f" Of those already entered, {len(changed):,} would be replaced and "
                f"{schedule.line_count - len(changed):,} would not change."
            )
        return [effect, *content.warnings]

    def load(self, content: ScheduleFile, data: dict[str, Any]) -> str:
        lines, overwrite = content.lines, data.get("overwrite", False)
        actions.add_lines(lines=lines, overwrite=overwrite, **self.editor(data))
        self.confirm(f"Read {len(lines):,} row{pluralize(lines)} from {data['file'].name}.")
        return self.back_url


class RemoveUninstructed(ScheduleView[Form]):
    form_class = Form
    title = "Remove figures that no instruction covers"
    introduction = (
        "An instruction, or the event's dates, changed after these figures were entered. A claim "
        "can cover only instructed periods (G3.3.3).\n\nIf you think the change is wrong, ask the "
        "secretariat before you remove them. Your other figures will stay as they are."
    )
    button = "Remove them"
    warning = True

    def perform(self, data: dict[str, Any]) -> str:
        actions.remove_uninstructed(**self.editor(data))
        self.confirm("The schedule now holds only instructed periods.")
        return self.back_url
