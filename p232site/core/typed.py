"""Text, numbers, dates and times as people in Britain type or paste them into a form."""

import re
from contextlib import suppress
from datetime import date, datetime, time
from decimal import Decimal

from p232site.core.errors import Refused

_DIGITS = r"(?:[1-9]\d{0,2}(?:,\d{3})+|[1-9]\d{0,2}(?: \d{3})+|\d+)(?:\.\d*)?|\.\d+"
_NUMBER = re.compile(
    rf"(?:(?P<sign>[-+]) ?£?|£ ?(?P<inner_sign>[-+])?)? ?(?P<digits>{_DIGITS})"
    rf"|£? ?\( ?£? ?(?P<bracketed>{_DIGITS}) ?\)",
    re.ASCII,
)
_DATE_FORMATS = [f"%d {month} {year}" for month in ("%m", "%b", "%B") for year in ("%y", "%Y")]
_TIME = re.compile(r"(\d{1,2})(?:[:.]?(\d\d)(?::(\d\d))?)? ?(am|pm)?", re.ASCII)

_LINE_END = re.compile("\r\n?|[\v\f\x85\u2028\u2029]")
# Word takes its bullets and symbols from the Symbol and Wingdings fonts, by codes that no other
# font can draw. It also has its own codes for a hyphen that may not, or may, end a line.
_WORD_BULLET = re.compile("^([ \t]*)[\uf020-\uf0ff](?=[ \t])", re.MULTILINE)
_WORD_MARKS: dict[int, str | int] = {
    **dict.fromkeys([*range(1, 9), *range(14, 30), *range(127, 160)], " "),
    **str.maketrans("\x1e\x1f\uf020\uf02d\uf0b7\uf0a7\uf0d8\uf076", "-\xad −••••"),
    **str.maketrans("\uf0b0\uf0b1\uf0b4\uf0a3\uf0b3\uf0bb\uf06d\uf0e0\uf0fc", "°±×≤≥≈µ→✓"),
}

# How accountants write zero.
NIL = frozenset(["-", "–", "—", "−", "nil"])


def typed_text(text: str) -> str:
    """Return text with plain line ends, and Word's own marks as characters that any font has."""
    return _WORD_BULLET.sub(r"\1•", _LINE_END.sub("\n", text)).translate(_WORD_MARKS)


def typed_number(text: str) -> Decimal:
    """Read `1234.5`, `£1,234.50`, `-£200` or `(200)`."""
    if re.search(r"\d\s*[\t\r\n]\s*\d", text):
        raise Refused(f"“{' '.join(text.split())}” is several numbers, where one is needed.")
    match = _NUMBER.fullmatch(" ".join(text.replace("−", "-").replace("–", "-").split()))
    if match is None:
        raise Refused(f"“{text}” is not a number. Enter it like 1,234.50 or -200.")
    number = Decimal(re.sub("[, ]", "", match["digits"] or match["bracketed"]))
    negative = match["bracketed"] or "-" in (match["sign"], match["inner_sign"])
    return number.copy_negate() if negative and number else number


def typed_date(text: str) -> date:
    """Read `3/4/26`, `3rd April 2026` or `2026-04-03`. The day comes before the month."""
    words = re.sub(r"(?<=\d)(st|nd|rd|th)\b", "", text.lower())
    words = " ".join(re.split(r"[\s/.,-]+", re.sub(r"\bsept\b", "sep", words).strip()))
    for layout in [*_DATE_FORMATS, "%Y %m %d"]:
        with suppress(ValueError):
            return datetime.strptime(words, layout).date()  # noqa: DTZ007
    raise Refused(f"“{text}” is not a real date. Enter the day first, like 27/3/2026.")


def typed_time(text: str) -> time:
    """Read `16:52`, `1652`, `4.52pm` or `4pm`."""
    if match := _TIME.fullmatch(text.strip().lower()):
        hour, minute, second = (int(part or 0) for part in match.groups()[:3])
        with suppress(ValueError):
            if match[4] is None:
                return time(hour, minute, second)
            if 1 <= hour <= 12:
                return time(hour % 12 + (12 if match[4] == "pm" else 0), minute, second)
    raise Refused(f"“{text}” is not a time. Enter it like 16:52.")
