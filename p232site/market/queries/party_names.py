"""Checking the names that a file gives to Parties against the register."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator

from p232site.market.models import FormerName, Party

_MOST_WARNINGS = 20
_COMPANY_WORDS = re.compile(r"\b(ltd|limited|plc|llp|the|and)\b|[\W_]")


def name_warnings(pairs: Iterable[tuple[str, str]]) -> list[str]:
    """Return a warning for each Party ID paired with a name that the Party has never had.

    A Party's own ID passes for its name.
    """
    warnings = list(_warnings(dict.fromkeys(pair for pair in pairs if all(pair))))
    if more := len(warnings[_MOST_WARNINGS:]):
        return [*warnings[:_MOST_WARNINGS], f"Other names that disagree: {more:,}."]
    return warnings


def _warnings(pairs: Iterable[tuple[str, str]]) -> Iterator[str]:
    parties = Party.objects.in_bulk(field_name="code")
    owners = defaultdict(set)
    for party in parties.values():
        for name in (party.name, party.code, str(party)):
            owners[_bare(name)].add(party.code)
    for code, name in FormerName.objects.values_list("party__code", "name"):
        owners[_bare(name)].add(code)
    for code, name in pairs:
        if code in parties and code not in (others := owners[_bare(name)]):
            whose = f", which is another Party's name ({', '.join(sorted(others))})" * bool(others)
            yield (
                f"Check the Party ID: the file calls {code} “{name}”{whose}. By the register, "
                f"{code} is {parties[code].name}."
            )


def _bare(name: str) -> str:
    return _COMPANY_WORDS.sub("", name.lower())
