"""The page on which the secretariat says who led a directed BM Unit, and when (EVENT-7)."""

from datetime import timedelta
from functools import cached_property
from typing import Any

from django.shortcuts import get_object_or_404

from p232site.core.london import london_date
from p232site.market.actions.hand_overs import record_lead_parties
from p232site.market.forms import LeadPartiesForm
from p232site.market.models import BMUnit, Instruction, Party
from p232site.market.queries.lead_parties import Lead, Ownership, at_odds_with_register, in_turn
from p232site.market.views.directions import DirectionActionView


class RecordLeadParties(DirectionActionView[LeadPartiesForm]):
    form_class = LeadPartiesForm
    template_name = "market/console/lead_parties.html"
    tab = "instructions"
    button = "Record who led it"

    @property
    def title(self) -> str:
        return f"Who led {self.unit}"

    @cached_property
    def unit(self) -> BMUnit:
        directed = BMUnit.objects.filter(instructions__direction=self.direction).distinct()
        return get_object_or_404(directed, pk=self.kwargs["unit_id"])

    @cached_property
    def held(self) -> list[Instruction]:
        return in_turn(self.direction.instructions.filter(bm_unit=self.unit))[0]

    @cached_property
    def on_record(self) -> list[Lead]:
        counting = [each for each in self.held if each.qualifying_from] or self.held[:1]
        return [Lead(each.led_from, each.lead_party_id) for each in counting]

    @cached_property
    def by_register(self) -> list[Lead]:
        given_on, until = london_date(self.direction.given_at), self.direction.claimable_until
        return Ownership([self.unit.pk]).leads(self.unit.pk, given_on, until)

    @cached_property
    def is_disputed(self) -> bool:
        return any(at_odds_with_register(self.held))

    @cached_property
    def parties(self) -> dict[int, Party]:
        return Party.objects.in_bulk(each.party_id for each in self.on_record + self.by_register)

    def get_initial(self) -> dict[str, Any]:
        first, *later = self.by_register if self.is_disputed else self.on_record
        initial: dict[str, Any] = {"first": self.parties[first.party_id].code}
        for n, (day, party_id) in enumerate(later, start=1):
            initial |= {f"day_{n}": day, f"party_{n}": self.parties[party_id].code}
        return initial

    def get_form_kwargs(self) -> dict[str, Any]:
        known = max(len(self.on_record), len(self.by_register)) - 1
        return super().get_form_kwargs() | {"hand_overs": known + 1}

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        accounts = [("On record", self.on_record), ("By the register", self.by_register)]
        shown = [(source, self._spans(leads)) for source, leads in accounts]
        return super().get_context_data(**kwargs) | {"accounts": shown}

    def _spans(self, leads: list[Lead]) -> list[tuple[object, ...]]:
        """Return each Party with its first day, and its last if another Party follows it."""
        last_days = [*(each.day - timedelta(days=1) for each in leads[1:]), None]
        return [
            (self.parties[each.party_id], each.day, last)
            for each, last in zip(leads, last_days, strict=True)
        ]

    def perform(self, data: dict[str, Any]) -> str:
        record_lead_parties(
            direction_id=self.direction.pk, bm_unit=self.unit, **data, **self.acting
        )
        return self.done(f"Who led {self.unit} is recorded. Any Party whose days changed is told.")
