"""Pages on which a Lead Party fills in a draft's schedule."""

import json
from datetime import date
from functools import cached_property
from typing import Any

from django.core.exceptions import NON_FIELD_ERRORS
from django.db.models import Sum
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404
from django.template.defaultfilters import pluralize
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils.safestring import SafeString

from claims.actions import schedule as actions
from claims.actions.drafts import require_draft
from claims.forms.schedule import (
    DataForm,
    PeriodsForm,
    SpreadForm,
    WorkbookForm,
    cell_values,
    figure_fields,
)
from claims.models import Claim
from claims.queries.checks import checks_on_draft
from claims.queries.volumes import baseline_of, baselines_of, volume_study
from claims.rules.checks import Check
from claims.schedules.documents.uploads import read_schedule
from claims.schedules.models import Schedule
from claims.schedules.queries.coverage import periods_to_cover
from claims.schedules.queries.from_data import Units, by_unit, lines_from_data, worked_as_typed
from claims.schedules.queries.stored_lines import read_lines, read_valued_lines
from claims.schedules.queries.volume_value import Valuation
from claims.schedules.rules.lines import COSTS, FIGURES
from claims.schedules.rules.rates import rates_in_words
from claims.views.base import DraftView
from claims.views.schedule import schedule_or_404
from claims.views.schedule_files import (
    changes_to,
    column_answers,
    column_questions,
    rates_ended,
    replacements,
)
from claims.views.warnings import CheckedPartView
from p232site.core.amounts import format_money
from p232site.core.digests import digest_of_repr
from p232site.core.errors import Refused
from p232site.core.forms import Form, FormT
from p232site.core.london import format_date
from p232site.core.periods import SettlementPeriod
from p232site.files.actions.uploads import SentTable, TablePlan
from p232site.files.views.uploads import TableUploadView
from pricing.reference.queries.volumes import published_volumes

_FLAG = SafeString('<span class="flag tag tag-amber">Check</span>')


class ScheduleView(DraftView[FormT]):
    @property
    def back_url(self) -> str:
        return reverse("schedules:overview", args=[self.claim.reference])

    def editor(self, data: dict[str, Any]) -> dict[str, Any]:
        """Return the arguments that every action on a schedule takes."""
        return {"claim_id": self.claim.pk, "revision": data.get("revision"), **self.acting}


class UnitView(ScheduleView[FormT]):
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


class TypePeriods(UnitView[PeriodsForm], CheckedPartView[PeriodsForm]):
    """Type one unit's figures for one day. More could pass the limit on a request's fields."""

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

    def get_initial(self) -> dict[str, Any]:
        rates = schedule_or_404(self.claim).rates_of(self.code)
        return super().get_initial() | {f"rate-{name}": rate for name, rate in rates.items()}

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        context = super().get_context_data(**kwargs)
        schedule, valuation = schedule_or_404(self.claim), Valuation(self.claim.event)
        valued = read_valued_lines(schedule, only_unit=self.code)
        saved = {each.line.period: each for each in valued if each.line.day == self.day}
        published = published_volumes([self.code], self.day, self.day)
        metered = {number: each.metered for (_, _, number), each in published.items()}
        rows = []
        for row in context["form"].rows():
            number = row.period.number
            flag, terms = context["live"][f"flag-{number}"], valuation.terms(*row.period)
            rows.append((row, flag, terms, saved.get(number), metered.get(number)))
        lines = [each.line for each in saved.values()]
        day = Schedule(
            **{name: sum(getattr(line, name) for line in lines) for name in FIGURES},
            volume_value=sum(each.volume_value for each in saved.values()),
        )
        costs = [getattr(day, name) for name in COSTS]
        return context | {
            "rows": rows,
            "has_metered": any(volume is not None for *_, volume in rows),
            "belongs": _what_belongs(self.code, self.day),
            "day": day,
            "costs": costs,
            "elsewhere": schedule.net - day.net,
        }

    def saved(self) -> dict[str, Any]:
        lines = read_lines(schedule_or_404(self.claim), only_unit=self.code)
        blanks = {cell.name: None for cell in PeriodsForm(**self.layout).visible_fields()}
        return blanks | dict(cell_values(line for line in lines if line.day == self.day))

    def worked_out(self, form: PeriodsForm) -> dict[str, str]:
        return {
            name: "" if figure is None else str(figure)
            for name, figure in self.saved().items()
            if name in form.fields and (figure or 0) != (form.cleaned_data[name] or 0)
        }

    def checks(self) -> list[Check]:
        study = volume_study(self.claim, only_unit=self.code)
        found = checks_on_draft(self.claim, self.now, study=study)
        return [check for check in found if check.bm_unit == self.code]

    def parts_for(self, checks: list[Check]) -> dict[str, str]:
        """Flag the rows of the warning whose link was followed, or else of every warning."""
        followed = [check for check in checks if check.key == self.request.GET.get("warning")]
        flagged = {period for check in followed or checks for period in check.periods}
        rates = schedule_or_404(self.claim).rates_of(self.code)
        return super().parts_for(checks) | {
            "rates": render_to_string("schedules/rates.html", {"rates": rates_in_words(rates)}),
            **{
                f"flag-{at.number}": _FLAG if at in flagged else "" for at in self.layout["periods"]
            },
        }

    def perform(self, data: dict[str, Any]) -> str:
        actions.save_periods(
            bm_unit=self.code,
            day=self.day,
            lines=data["lines"],
            former_rates=data["rates"],
            **self.editor(data),
        )
        self.confirm(f"Saved {self.code} for {format_date(self.day)}.")
        return f"{self.request.path}?day={self.next_day}" if self.next_day else self.back_url


def _what_belongs(code: str, day: date) -> str:
    """Say which rows of a pasted block are for this unit and day, as `pasting.js` expects."""
    layouts = ["%Y-%m-%d", "%d/%m/%Y", "%d/%m/%y", "%d %b %Y", "%d %b %y", "%d %B %Y"]
    return json.dumps(
        [
            ["BM Unit|BM Unit ID|BMU|BMU ID|Unit|Unit ID", code],
            ["Settlement Date|Settlement Day|Date|Day", "|".join(map(day.strftime, layouts))],
        ]
    )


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
            # The error has told them of a colleague's save, so let a second attempt through.
            self.claim.refresh_from_db()
            form.show_again(**self.get_initial())
        return super().form_invalid(form)

    def perform(self, data: dict[str, Any]) -> str:
        run = {name: data[name] for name in ("first", "last", "totals")}
        before = schedule_or_404(self.claim).net
        after = actions.spread_figures(bm_unit=self.code, **run, **self.editor(data)).net
        return self.done(
            f"Saved {self.code} from {data['first']} to {data['last']}. "
            f"A − B was {format_money(before)}, and is now {format_money(after)}."
        )


class StartFromData(ScheduleView[DataForm]):
    """Fill the schedule from Elexon's data. If that changes existing figures, show how first."""

    form_class = DataForm
    template_name = "schedules/from_data.html"
    title = "Fill in from Elexon’s data"
    button = "Fill in the schedule"

    def get_form_kwargs(self) -> dict[str, Any]:
        units = schedule_or_404(self.claim).units.values_list("code", flat=True)
        return super().get_form_kwargs() | {"units": list(units)}

    def get_initial(self) -> dict[str, Any]:
        unit = self.request.GET.get("unit", "")
        baseline = baselines_of(self.claim).of(unit) if unit else baseline_of(self.claim)
        is_kept = self.request.GET.get("volumes") == "kept" or not self.has_metered
        return {"volumes": "kept" if is_kept else baseline, "bm_unit": unit}

    @cached_property
    def has_metered(self) -> bool:
        units = Units(schedule_or_404(self.claim), baselines_of(self.claim))
        return any(each.metered is not None for code in units.periods for each in units.data(code))

    def form_valid(self, form: DataForm) -> HttpResponse:
        schedule, data = schedule_or_404(self.claim), form.cleaned_data
        try:
            lines, _ = lines_from_data(schedule, data["method"], baselines_of(self.claim))
        except Refused as refusal:
            form.add_refusal(refusal)
            return self.form_invalid(form)
        changes = changes_to(schedule, lines)
        seen = digest_of_repr([changes, data["method"]])
        if actions.compare_lines(schedule, lines, overwrite=True)[1] and data["seen"] != seen:
            form.show_again(seen=seen)
            return self.render_to_response(self.get_context_data(form=form, changes=changes))
        return super().form_valid(form)

    def perform(self, data: dict[str, Any]) -> str:
        before = schedule_or_404(self.claim).net
        schedule = actions.fill_from_data(method=data["method"], **self.editor(data))
        lacking = schedule.units.aggregate(count=Sum("missing_count"))["count"]
        return self.done(
            f"A − B was {format_money(before)}, and is now {format_money(schedule.net)}."
            + (f" Periods still to fill in: {lacking:,}." if lacking else "")
        )


def plan_schedule(sent: SentTable) -> TablePlan:
    own = Claim.objects.owned_by(sent.by)
    claim = get_object_or_404(own, reference=sent.arguments["reference"])
    require_draft(claim)
    answers = column_answers(sent)
    file = read_schedule(sent.document, event=claim.event, party=claim.party, answers=answers)
    revision, schedule = claim.revision_of(actions.part_for()), schedule_or_404(claim)
    held = read_lines(schedule)
    lines = file.over(held)
    kept, changed = actions.compare_lines(schedule, lines, overwrite=True)
    new = len(kept) + len(lines) - schedule.line_count
    effect = f"{new:,} row{pluralize(new)} would be added to your schedule."
    if schedule.line_count:
        effect += (
            f" Of those already entered, {len(changed):,} would be replaced and "
            f"{schedule.line_count - len(changed):,} would not change."
        )
    if new and "volume_mwh" not in file.given:
        effect += " It has no column of volumes, so each new row’s volume would be 0."

    def load() -> str:
        editor = sent.acting | {"claim_id": claim.pk, "revision": revision}
        actions.add_lines(lines=lines, overwrite=True, source=sent.file.name, **editor)
        return f"Read {len(lines):,} row{pluralize(lines)} from {sent.file.name}."

    def version() -> object:
        return own.get(pk=claim.pk).revision_of(actions.part_for())

    worked = worked_as_typed(schedule, by_unit([*kept, *lines]), baselines_of(claim))
    after = [line for each in worked.values() for line in each.lines] if schedule.rates else lines
    changes = changes_to(schedule, after)
    effects = [effect, *replacements(held, changed), *rates_ended(schedule, worked), *file.warnings]
    return TablePlan(effects, load, changes, column_questions(file), version)


class Upload(TableUploadView[WorkbookForm], ScheduleView[WorkbookForm]):
    form_class = WorkbookForm
    template_name = "schedules/upload.html"
    title = "Use a workbook"
    confirm_button = "Save to the claim"
    columns = figure_fields(with_tlm=True)
    plan = staticmethod(plan_schedule)


class RemoveUninstructed(ScheduleView[Form]):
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
        return self.done("The schedule now holds only instructed periods.")
