"""What differs between two snapshots of a claim, in words for its signatory (CLAIM-2)."""

from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal
from typing import Any, NamedTuple

from p232site.core.amounts import VOLUME_PLACES, format_money, format_number

# The content that a signature covers, with each BM Unit's totals under "units", and
# the Party's notes on warnings under "notes".
Snapshot = dict[str, Any]

_WORDS = {
    "statement": "Statement",
    "other_changes": "Other changes in operation",
    "on_behalf_of": "Claimed on behalf of",
    "evidence_until": "More time for evidence, until",
}
_LONGEST_IN_A_CELL = 120


class Difference(NamedTuple):
    """`before` or `now` is empty for something added or removed. Equal ones differ in detail."""

    label: str
    before: str
    now: str

    @property
    def is_long(self) -> bool:
        return max(len(self.before), len(self.now)) > _LONGEST_IN_A_CELL


class _Particular(NamedTuple):
    label: str
    words: str
    detail: object = None  # compared, but not shown


def differences(before: Snapshot, now: Snapshot) -> list[Difference]:
    was, stands = _by_label(before), _by_label(now)
    return [
        Difference(label, _words(was[label]), _words(stands[label]))
        for label in stands | was
        if was[label] != stands[label]
    ]


def _by_label(snapshot: Snapshot) -> defaultdict[str, list[_Particular]]:
    """Group the particulars by label, which two files of one name share."""
    grouped = defaultdict(list)
    for each in _particulars(snapshot):
        grouped[each.label].append(each)
    return grouped


def _words(particulars: list[_Particular]) -> str:
    return "; ".join(each.words for each in particulars)


def _particulars(snapshot: Snapshot) -> Iterator[_Particular]:
    yield _Particular("Total", _money(snapshot["total"]))
    if schedule := snapshot["schedule"]:
        yield from (_Particular(label, _money(cost)) for label, cost in schedule["headings"])
        yield _Particular("Value of the volume (B)", _money(schedule["volume_value"]))
    for code, (cost, volume, digest) in snapshot["units"].items():
        mwh = format_number(Decimal(volume), VOLUME_PLACES)
        yield _Particular(code, f"{_money(cost)} for {mwh} MWh", digest)
    if fuel_security := snapshot["fuel_security"]:
        yield from _of_fuel_security(fuel_security)
    for key, label in _WORDS.items():
        yield _Particular(label, (snapshot[key] or "").replace("\r\n", "\n"))
    yield _Particular("How the figures were reached", "\n".join(snapshot["method"]))
    yield _Particular("Notes on warnings", "\n".join(snapshot["notes"]))
    instructions = snapshot["instructions"]
    yield _Particular("Instructions", f"{len(instructions):,} on record", instructions)
    for file in snapshot["evidence"]:
        supports = [
            f"{label} ({_money(amount)})" if amount else label
            for label, amount in file.get("supports", ())
        ]
        words = file["description"] or "Not described"
        words += f", supporting {', '.join(supports)}" if supports else ""
        yield _Particular(f"File {file['name']}", words, file["sha256"])


def _of_fuel_security(form: dict[str, Any]) -> Iterator[_Particular]:
    yield _Particular("Period covered", form["period"])
    for heading, before, during, _ in form["costs"]:
        yield _Particular(f"{heading} in anticipation", _money(before))
        yield _Particular(f"{heading} in the Security Period", _money(during))
    for each in form["generators"]:
        words = f"{_money(each['amount'])}, signed by {each['director']}"
        yield _Particular(each["name"] or "The Generator", words, each)
    yield _Particular("Reason for a correction", form.get("earlier", {}).get("reason", ""))


def _money(amount: str) -> str:
    return format_money(Decimal(amount))
