"""The page on which a Black Start draft opens: a row for each unit, with its rates and its net."""

from dataclasses import replace
from functools import cached_property
from typing import Any

from django.contrib import messages
from django.core.paginator import Page, Paginator
from django.http import HttpRequest, HttpResponse
from django.template.defaultfilters import pluralize
from django.template.loader import get_template, render_to_string

from claims.actions import schedule as actions
from claims.forms.merging import Merged, merged
from claims.forms.units import BASELINE_LABELS, RATE_LABELS, UnitsForm, values_of
from claims.queries.checks import warnings_on
from claims.queries.volumes import baselines_of, volume_checks
from claims.rules.checks import Check
from claims.schedules.documents.charts import schedule_chart, volume_chart
from claims.schedules.models import Schedule, UnitTotal
from claims.schedules.queries.unit_rows import UnitRow, unit_rows
from claims.schedules.queries.volume_study import study_of
from claims.schedules.rules.rates import Method
from claims.schedules.rules.study import Study
from claims.views.schedule import overview, schedule_or_404
from claims.views.warnings import CheckedPartView

_UNITS_ON_A_PAGE = 50
_LIVE_CELLS = ("status", "volume", "cost", "per_mwh", "net", *RATE_LABELS)


class UnitsView(CheckedPartView[UnitsForm]):
    form_class = UnitsForm
    template_name = "schedules/draft.html"
    part = actions.part_for()

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        if not self.claim.is_draft:
            return overview(request, self.claim.reference)
        return super().get(request, *args, **kwargs)

    @property
    def schedule(self) -> Schedule:
        return schedule_or_404(self.claim)

    @cached_property
    def totals(self) -> list[UnitTotal]:
        return list(self.schedule.units.select_related("bm_unit"))

    @cached_property
    def page(self) -> Page[UnitTotal]:
        """The page that `?page=` names, or else the one that has `?unit=`."""
        codes, unit = [total.code for total in self.totals], self.request.GET.get("unit")
        first = 1 + codes.index(unit) // _UNITS_ON_A_PAGE if unit in codes else 1
        return Paginator(self.totals, _UNITS_ON_A_PAGE).get_page(
            self.request.GET.get("page", first)
        )

    @cached_property
    def rows(self) -> list[UnitRow]:
        return unit_rows(self.schedule, self.page, baselines_of(self.claim))

    @cached_property
    def study(self) -> Study:
        return study_of(self.schedule, baselines_of(self.claim))

    def get_form_kwargs(self) -> dict[str, Any]:
        kwargs = super().get_form_kwargs() | {"rows": self.rows}
        return kwargs | {"data": self._sent.data} if "data" in kwargs else kwargs

    @cached_property
    def _sent(self) -> Merged:
        """What was sent, with colleagues' changes: a team may share out the units of one page."""
        sent = self.request.POST
        if sent.get("revision") == str(self.claim.revision_of(self.part)):
            return Merged(sent, {})
        return merged(sent, UnitsForm(rows=self.rows, initial=self.get_initial()))

    def worked_out(self, form: UnitsForm) -> dict[str, str]:
        return self._sent.taken

    def saved(self) -> dict[str, Any]:
        return values_of(self.rows)

    def reload(self) -> None:
        super().reload()
        for name in ("totals", "page", "rows", "study"):
            vars(self).pop(name, None)

    def perform(self, data: dict[str, Any]) -> str:
        editor: dict[str, Any] = {"claim_id": self.claim.pk, **self.acting}
        actions.save_methods(methods=data["methods"], revision=data["revision"], **editor)
        if copy := self.request.POST.get("copy"):
            self.reload()
            heading, _, code = copy.partition("-")
            actions.save_methods(methods=self._copies(code, heading), **editor)
        elif "stay" not in self.request.POST:
            return self.onward("schedules:overview")
        return self.request.get_full_path()

    def _copies(self, code: str, heading: str) -> dict[str, Method]:
        """Return the methods of a unit's peers with its rate, and say which were left alone."""
        if (rate := self.schedule.rates_of(code).get(heading)) is None:
            messages.warning(self.request, f"{code} has no rate there to copy.")
            return {}
        rows = unit_rows(self.schedule, self._peers_of(code), baselines_of(self.claim))
        if typed := [row.code for row in rows if heading in row.typed]:
            kept = f"These keep the figures that were entered for them: {', '.join(typed)}."
            messages.warning(self.request, kept)
        rows = [row for row in rows if heading not in row.typed]
        self.confirm(f"Copied the rate to {len(rows):,} other unit{pluralize(rows)}.")
        return {row.code: Method.at({**row.rates, heading: rate}) for row in rows}

    def _peers_of(self, code: str) -> list[UnitTotal]:
        """Return the other instructed units of this one's fuel type, if that is known."""
        fuel_type = self._fuel_types.get(code)
        return [
            total
            for total in self.totals
            if fuel_type and self._fuel_types[total.code] == fuel_type
            if total.code != code and total.instructed_count
        ]

    @cached_property
    def _fuel_types(self) -> dict[str, str]:
        return {total.code: total.bm_unit.fuel_type for total in self.totals}

    def checks(self) -> list[Check]:
        if not any(each.avoidable_cost for each in self.totals) and not self.schedule.rates:
            return []  # The page has only just opened, and plainly needs its rates.
        return warnings_on(self.claim, self.study)

    def parts_for(self, checks: list[Check]) -> dict[str, str]:
        schedule, cell = self.schedule, get_template("schedules/draft_cell.html")
        context = {
            "claim": self.claim,
            "schedule": schedule,
            "chart": schedule_chart(schedule),
            "volume_chart": volume_chart(self.study),
        }
        parts = super().parts_for(checks) | {
            "figures": render_to_string("schedules/figures.html", context),
            "breakdown": render_to_string("schedules/breakdown.html", context),
        }
        for row in self.rows:
            alone = replace(self.study, units={row.code: self.study.units[row.code]})
            warnings = volume_checks(self.claim, alone) if checks else []
            for name in _LIVE_CELLS:
                details = {"cell": name, "row": row, "claim": self.claim, "warnings": warnings}
                parts[f"{name}-{row.code}"] = cell.render(details | self._copy_offer(row, name))
        return parts

    def _copy_offer(self, row: UnitRow, heading: str) -> dict[str, Any]:
        """Count the units of the same fuel type that lack this row's rate."""
        if (rate := row.rates.get(heading)) is None:
            return {}
        rates = (self.schedule.rates_of(each.code) for each in self._peers_of(row.code))
        return {"peers": sum(each.get(heading) != rate for each in rates)}

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        context = super().get_context_data(**kwargs)
        form, live = context["form"], context["live"]
        rows = [
            {
                "unit": row,
                "baseline": form.field_of(row, "baseline"),
                "baseline_label": BASELINE_LABELS[row.baseline],
                "rates": [
                    (
                        name,
                        label,
                        form.field_of(row, name),
                        row.typed.get(name),
                        live[f"{name}-{row.code}"],
                    )
                    for name, label in RATE_LABELS.items()
                ],
                "live": {name: live[f"{name}-{row.code}"] for name in _LIVE_CELLS},
            }
            for row in self.rows
        ]
        return context | {
            "rows": rows,
            "page": self.page,
            "rate_labels": RATE_LABELS.values(),
            "has_surplus": any(total.surplus_count for total in self.totals),
            "lacks_data": any(row.total.missing_count > row.fillable_periods for row in self.rows),
            "has_metered": any(row.metered_periods for row in self.rows),
            "fillable": sum(row.fillable_periods for row in self.rows),
        }
