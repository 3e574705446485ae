"""Asking for each instructed unit's zone and side, to load loss multipliers given by zone."""

from collections.abc import Mapping
from typing import Any

from claims.schedules.documents.settlement_data import Kind, places_needing
from p232site.files.actions.uploads import Question
from p232site.market.models import BMUnit, Event
from p232site.market.rules.loss_zones import SIDES, ZONES, Placing

_CHOICES = {"zone": ZONES, "side": SIDES}
_ONE_BY_ONE = "each"
# A form can send only so many boxes. Any more units are listed once these have been placed.
_MOST_LISTED = 1000


class UnitsToPlace:
    """The units that need multipliers, placed by the user's answers, else by what is on record."""

    def __init__(self, event: Event, answers: Mapping[str, Any]) -> None:
        needing = {code for code, _, _ in places_needing(event, Kind.LOSS_MULTIPLIERS)}
        instructed = BMUnit.objects.filter(pk__in=event.instructions.values("bm_unit"))
        units = instructed.select_related("lead_party").order_by("lead_party__name", "code")
        self._units = [unit for unit in units if unit.code in needing or not needing]
        self._for_the_rest = _placing(answers, "")
        self.placings = {
            unit.code: _placing(answers, unit.code)
            .otherwise(unit.placing)
            .otherwise(self._for_the_rest)
            for unit in self._units
        }

    @property
    def unplaced(self) -> int:
        return sum(not all(placing) for placing in self.placings.values())

    def questions(self) -> list[Question]:
        """Return a pair of questions for all blanks, then a pair for each unit, unplaced first."""
        asked = [
            Question(f"{part}:", "", "", (), answer or _ONE_BY_ONE)
            for part, answer in self._for_the_rest._asdict().items()
        ]
        units = sorted(self._units, key=lambda unit: all(self.placings[unit.code]))
        for unit in units[:_MOST_LISTED]:
            asked += [
                Question(f"{part}:{unit.code}", unit.code, unit.lead_party.name, (), answer)
                for part, answer in self.placings[unit.code]._asdict().items()
            ]
        return asked


def _placing(answers: Mapping[str, Any], code: str) -> Placing:
    given = ((answers.get(f"{part}:{code}"), choices) for part, choices in _CHOICES.items())
    return Placing(*(str(answer) if answer in choices else "" for answer, choices in given))


def laid_out(questions: list[dict[str, Any]]) -> dict[str, Any]:
    """Return the check page's context for the questions, as they were stored."""
    pairs = [
        [
            each | {"part": part, "choices": _CHOICES[part]}
            for part, each in zip(_CHOICES, pair, strict=True)
        ]
        for pair in zip(questions[::2], questions[1::2], strict=True)
    ]
    units = pairs[1:]
    return {
        "for_the_rest": pairs[0] if pairs else [],
        "one_by_one": _ONE_BY_ONE,
        "unplaced": [pair for pair in units if not all(each["answer"] for each in pair)],
        "placed": [pair for pair in units if all(each["answer"] for each in pair)],
    }
