"""Which checks a claim in a block passed, and which could not be run on it (COMMITTEE-13)."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any, NamedTuple, Self

from claims.rules.checks import UNLIKE_METERED
from claims.schedules.rules.study import Study
from committee.casework.rules.facts import Facts

PASSED, WARNED = "passed", "warned"
SECRETARIAT = "secretariat"


class Result(NamedTuple):
    check: str
    outcome: str  # PASSED, WARNED, or why the check could not be run


@dataclass(frozen=True)
class Scrutiny:
    """A claim's figures and the results of its checks, as one reader may know them."""

    claimed: Decimal
    allowed: Decimal
    earlier_awards: Decimal
    results: Sequence[Result]

    @classmethod
    def from_json(cls, stored: Mapping[str, Any], reader: str) -> Self:
        """Read what `scrutiny_json` made. `reader` is a member's key, or `SECRETARIAT`."""
        results = [Result(*each) for each in stored["results"]]
        if outcome := stored["compared"].get(reader):
            results.append(Result("cost against its peers", outcome))
        amounts = (Decimal(stored[name]) for name in ("claimed", "allowed", "earlier_awards"))
        return cls(next(amounts), next(amounts), next(amounts), results)

    @property
    def cut(self) -> Decimal:
        return self.claimed - self.allowed

    @property
    def passed(self) -> list[str]:
        return [each.check for each in self.results if each.outcome == PASSED]

    @property
    def warned(self) -> list[str]:
        return [each.check for each in self.results if each.outcome == WARNED]

    @property
    def not_run(self) -> list[Result]:
        return [each for each in self.results if each.outcome not in (PASSED, WARNED)]

    @property
    def gaps(self) -> list[str]:
        """Why checks could not be run, with each reason given once."""
        return list(dict.fromkeys(each.outcome for each in self.not_run))


def scrutiny_json(
    facts: Facts, *, has_evidence: bool, compared: Mapping[str, str]
) -> dict[str, Any]:
    """Return the record to keep with a motion.

    `compared` has the outcome of the comparison with peers for each reader, because a claim that
    is hidden from someone must not count among the peers that they are told of.
    """
    findings = facts.findings
    results = [*_on_figures(facts), Result("evidence", PASSED if has_evidence else "no evidence")]
    return {
        "claimed": str(findings.claimed),
        "allowed": str(findings.allowed),
        "earlier_awards": str(findings.earlier_awards),
        "results": [list(each) for each in results],
        "compared": dict(compared),
    }


def _on_figures(facts: Facts) -> Iterator[Result]:
    yield Result("instructions on record", WARNED if facts.disputed_units else PASSED)
    if isinstance(facts.figures, Study):
        yield from _on_volumes(facts.figures, {check.topic for check in facts.figure_checks})
        return
    yield Result("metered volumes", "no volume claimed")
    if facts.figures.earlier:
        yield Result("figures stated before", WARNED if facts.figure_checks else PASSED)


def _on_volumes(study: Study, warnings: Collection[str]) -> Iterator[Result]:
    units = study.units.values()
    metered = [bool(unit.compared) for unit in units]
    metered += [False for period in study.periods.values() if period.metered is None]
    registered = [bool(unit.capacity_mw) for unit in units]
    is_too_large = any(unit.beyond_capacity for unit in units)
    yield _result("metered volumes", UNLIKE_METERED in warnings, metered, "no metered data")
    yield _result("capacity", is_too_large, registered, "no registered capacity")
    is_idle = any(unit.idle_fuel for unit in units)
    yield Result("fuel with no volume", WARNED if is_idle else PASSED)


def _result(check: str, warned: bool, has_data: Sequence[bool], lack: str) -> Result:
    if not any(has_data):
        return Result(check, lack)
    if not all(has_data):
        return Result(check, f"{lack} for part of it")
    return Result(check, WARNED if warned else PASSED)
