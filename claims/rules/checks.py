"""Checks: the common form of every problem or warning about a claim."""

from collections.abc import Container, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal

from p232site.core.amounts import VOLUME_PLACES, format_number
from p232site.core.digests import digest_of

UNLIKE_METERED = "Volumes unlike Elexon’s"

_MOST_NAMED = 5


@dataclass(frozen=True)
class Check:
    """A problem or warning. If it `blocks`, it stops the next step: signing, deciding or paying."""

    topic: str
    sentence: str
    at_stake: Decimal | None = None
    blocks: bool = False
    remedy: str = ""  # the address of the Lead Party's page on which to put it right
    bm_unit: str = ""  # the one that it is about, if any
    must_answer: bool = False  # the pages put no motion until someone has dealt with it
    is_omission: bool = False  # it only lacks something, so a claim on paper is still recorded
    heading: str = ""  # the cost that it is about, if any
    periods: tuple[tuple[date, int], ...] = ()  # the unit's rows that it is about
    note: str = ""  # what the Lead Party says of it to the committee
    earlier_note: str = ""  # one written about other figures, which is not signed unless confirmed

    @property
    def key(self) -> str:
        """Identifies the matter, whatever its figures, so that a note stays with it."""
        return digest_of(f"{self.topic}/{self.bm_unit}")[:12]


def blocking(checks: Iterable[Check]) -> list[str]:
    return [check.sentence for check in checks if check.blocks]


def as_warnings(checks: Iterable[Check]) -> list[Check]:
    """Return the checks with none blocking, for use after the step that they would have stopped."""
    return [replace(check, blocks=False) for check in checks]


def acknowledged(checks: Iterable[Check], signed: Container[str]) -> list[Check]:
    """Return checks on a lodged claim as warnings, marking those whose sentences were `signed`.

    Each Party's note joins its sentence, so that it goes wherever the warning is quoted.
    """

    def marked(check: Check) -> Check:
        sentence = check.sentence
        if sentence in signed:
            sentence += " The signatory acknowledged this."
        if check.note:
            sentence += f" The Lead Party’s note: “{check.note}”"
        return replace(check, sentence=sentence, note="")

    return list(map(marked, as_warnings(checks)))


def with_note_checked(check: Check, noted: Mapping[str, str]) -> Check:
    """Set a note aside if its warning has changed, lest it seem to vouch for a later slip."""
    if noted.get(check.key, check.sentence) == check.sentence:
        return check
    return replace(check, note="", earlier_note=check.note)


def signed_notes(warnings: Iterable[Mapping[str, str]]) -> dict[str, str]:
    """Return the notes on the warnings in a signed copy, by each warning's key."""
    return {each["key"]: each["note"] for each in warnings if "note" in each}


def shortened(checks: Iterable[Check]) -> list[Check]:
    """Return the first few of many checks on one topic, and one more that sums up the rest."""
    found = list(checks)
    if len(found) <= _MOST_NAMED + 1:
        return found
    rest = found[_MOST_NAMED:]
    at_stake = sum((check.at_stake for check in rest if check.at_stake), Decimal(0))
    summary = replace(rest[0], sentence=f"And {len(rest):,} more.", at_stake=at_stake or None)
    return [*found[:_MOST_NAMED], replace(summary, heading="", periods=())]


def beyond_capacity(bm_unit: str, largest_mwh: Decimal, capacity_mw: Decimal) -> Iterator[Check]:
    """Warn of a volume above half an hour at the unit's capacity, if one is registered."""
    if 0 < capacity_mw < 2 * largest_mwh:
        yield Check(
            "Volume beyond registered capacity",
            f"{bm_unit} has {format_number(largest_mwh, VOLUME_PLACES)} MWh in one period, "
            f"more than half an hour at its {capacity_mw.normalize():,f} MW.",
        )


def beyond_any_unit(
    bm_unit: str, largest_mwh: Decimal, largest_unit_mw: Decimal, at_stake: Decimal
) -> Iterator[Check]:
    if 2 * largest_mwh > largest_unit_mw:
        yield Check(
            "Volume beyond any unit",
            f"{bm_unit} has {format_number(largest_mwh, VOLUME_PLACES)} MWh in one period, which "
            f"is {format_number(2 * largest_mwh, 0)} MW for half an hour.",
            at_stake or None,
        )


def idle_fuel(bm_unit: str, periods: int, fuel: Decimal) -> Iterator[Check]:
    if fuel:
        yield Check(
            "Fuel with no volume",
            f"{bm_unit} claims fuel in {_periods(periods)} with no change in volume, so nothing "
            "is taken off it. Fuel burned to stay ready belongs under warm-up or hot standby.",
            fuel,
        )


def unlike_metered(
    bm_unit: str, periods: int, difference_mwh: Decimal, at_stake: Decimal, *, less: str
) -> Iterator[Check]:
    if periods:
        amount = format_number(abs(difference_mwh), VOLUME_PLACES)
        yield Check(
            UNLIKE_METERED,
            f"{bm_unit} differs from metered{less} in {_periods(periods)}, and claims {amount} MWh "
            f"{'more' if difference_mwh > 0 else 'less'} in all.",
            at_stake or None,
        )


def _periods(count: int) -> str:
    return f"{count:,} period{'' if count == 1 else 's'}"
