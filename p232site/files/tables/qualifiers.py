"""What a heading says besides its column's name: a unit, a time zone, or which end of a period.

A heading is first run together in small letters, so that `VolumeKWh`, `volume_kwh` and
`Volume (kWh)` are alike. Whatever is not recognised is kept, for it may change the meaning.
"""

import re
import unicodedata
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

OTHER_UNIT = "another unit"

_SPAN = "(?:settlement)?(?:period|interval|halfhour|hh|sp)"
_EDGE = f"(?:{_SPAN})?(?:%s)(?:of(?:the)?{_SPAN})?"
_TIME = "(?:(?:clock)?time(?!stamp))?"
# These are tried in order, so a word must come before any that it starts with.
_WORDS = [
    ("edges", "start", _EDGE % "start(?:ing|s)?|beginning|commencing"),
    ("edges", "end", _EDGE % "end(?:ing|ed|s)?"),
    ("zones", "", r"(?:utc|gmt)(?:plus|minus)\d{1,4}"),
    ("zones", "london", f"(?:gmt(?:or|and)?bst|bst(?:or|and)?gmt|(?:europe)?london){_TIME}"),
    ("zones", "london", f"(?:local|uk|bst|british|gb(?!p)){_TIME}"),
    ("zones", "utc", f"(?:utc|gmt|zulu|z$){_TIME}"),
    ("zones", "cet/cest", "cet(?:or)?cest|europe(?:berlin|paris|brussels|amsterdam)"),
    ("zones", "", "cest|cet"),
    ("units", "%", "percent(?:age)?|pct"),
    ("units", "£", "gbp|pounds?(?:sterling)?|sterling"),
    ("units", "MWh", "mwh(?:rs?|ours?)?|megawatthours?"),
    ("units", "MW", "mw|megawatts?"),
    ("units", OTHER_UNIT, "[km]va(?:rh?|h)|[kgt]wh?|(?:kilo|giga)watt(?:hour)?s?|therms?"),
    ("units", OTHER_UNIT, "eur(?:os?)?|usd|dollars?|currency|pence|cents?|bps|basispoints"),
    ("units", OTHER_UNIT, "thousands?|millions?|billions?|bn|mn|(?:x1|1)?(?:000)+s?"),
    ("units", OTHER_UNIT, "[km](?=$|per|gbp)|p(?=$|per|[kmg]wh)"),
    ("", "", "in(?!dex|st|ter)|per(?!iod)"),
]
_WORD = re.compile("|".join(f"({pattern})" for _, _, pattern in _WORDS))
# Remarks that leave a column's meaning as it was. They count only in brackets.
_REMARK = re.compile(
    rf"{_SPAN}|ddmm(?:m)?yy(?:yy)?|yyyymmdd|hhmm(?:ss)?|iso(?:8601)?|24h(?:ours?|r)?"
    r"|1(?:to)?(?:(?:or)?(?:4[68]|50))+|(?:see)?notes?\d*|(?:jan(?:uary)?)?1987100|allitems|index"
    r"|negative(?:for|if)?(?:import|bid)s?|positive(?:for|if)?(?:export|offer)s?"
    r"|(?:import|bid)s?(?:are)?negative|(?:export|offer)s?(?:are)?positive|signed"
    r"|ex(?:cl(?:uding)?)?vat|optional|required|ifany|estimated?|actual|final|settled|nominal"
    r"|rounded|calculated|claimed|metered|net|total|amount|value|number|no|date|time|each|annum"
    r"|gas|oil|coal|diesel|distillate|biomass|and|or|of|the|[ab]$"
)
_SYMBOLS = [
    (re.compile(r"(utc|gmt) ?\+ ?"), r"\1plus"),
    (re.compile(r"(utc|gmt) ?[-−] ?(?=\d)"), r"\1minus"),
    (re.compile(r"â?£"), "gbp"),  # the first is what a pound sign becomes in the wrong encoding
    (re.compile(r"% ?(p\.?a\b)?"), "pct"),
    (re.compile(r"/(?= ?[kmg]w)"), "per"),
    (re.compile(r"\[[a-j\d]\]"), ""),  # a footnote
]
_CLOCK = re.compile(r"(?<![-+−\d])\d\d?:\d\d( ?[-–] ?\d\d?:\d\d)?")
_BRACKET = re.compile(r"[(\[{]")


@dataclass(frozen=True)
class Qualifiers:
    units: frozenset[str] = frozenset()
    zones: frozenset[str] = frozenset()
    edges: frozenset[str] = frozenset()
    unknown: str = ""

    def __or__(self, other: "Qualifiers") -> "Qualifiers":
        return Qualifiers(
            self.units | other.units,
            self.zones | other.zones,
            self.edges | other.edges,
            self.unknown or other.unknown,
        )


@dataclass(frozen=True)
class Name:
    """One way to split a heading: into a column's `key`, qualifiers and a bracketed `remark`."""

    key: str
    qualifiers: Qualifiers
    has_prefix: bool
    remark: str


@lru_cache(maxsize=20_000)
def names_in(heading: str) -> dict[str, Name]:
    heading, names = heading[:200], dict[str, Name]()
    readings = [(heading, "")]
    if bracket := _BRACKET.search(heading, 1):
        readings.append((heading[: bracket.start()], heading[bracket.start() :]))
    for words, remark in readings:
        text = _run_together(words)
        for start, before in _leading_words(text):
            for end in range(start, len(text) + 1):
                *_, (reached, after) = _leading_words(text, end)
                if reached == len(text):
                    key = text[start:end]
                    names.setdefault(key, Name(key, before | after, start > 0, remark))
    return names


def qualifiers_in(remark: str, own_words: Collection[str] = ()) -> Qualifiers:
    """Parse a remark's qualifiers, skipping `own_words`: the column's other names, such as TLM."""
    text, at, found = _run_together(_CLOCK.sub("", remark[:200])), 0, Qualifiers()
    while at < len(text):
        word, aside = _WORD.match(text, at), _REMARK.match(text, at)
        ends = [at + len(own) for own in own_words if text.startswith(own, at)]
        harmless_to = max([at, *ends, aside.end() if aside else at])
        if word and word.end() >= harmless_to:
            found, at = found | _meaning(word), word.end()
        elif harmless_to > at:
            at = harmless_to
        else:
            return found | Qualifiers(unknown=remark.strip())
    return found


def units_in(heading: str) -> set[str]:
    """Return the units that a heading names as separate words."""
    words = re.findall(r"[kKMGT]Wh?|[A-Z]?[a-z]+|[A-Z]+|£\s?['’]?\w*|\S", heading[:200])
    said = (qualifiers_in(word) for word in words)
    return {unit for each in said if not each.unknown for unit in each.units}


def _run_together(words: str) -> str:
    words = words.lower()
    for symbol, word in _SYMBOLS:
        words = symbol.sub(word, words)
    letters = ("currency" if unicodedata.category(each) == "Sc" else each for each in words)
    return "".join(filter(str.isalnum, letters))


def _leading_words(text: str, at: int = 0) -> Iterator[tuple[int, Qualifiers]]:
    """Yield each position that known words reach from `at`, with the qualifiers found so far."""
    found = Qualifiers()
    yield at, found
    while word := _WORD.match(text, at):
        found, at = found | _meaning(word), word.end()
        yield at, found


def _meaning(word: re.Match[str]) -> Qualifiers:
    sort, meaning, _ = _WORDS[(word.lastindex or 0) - 1]
    said: dict[str, Any] = {sort: frozenset([meaning or word[0]])} if sort else {}
    return Qualifiers(**said)
