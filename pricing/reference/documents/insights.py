"""Fetching from Elexon's Insights API, which happens only when someone asks."""

import json
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, date, datetime, timedelta
from email.utils import parsedate_to_datetime
from itertools import product
from typing import TYPE_CHECKING, Any

from django.conf import settings

from p232site.core.errors import Refused
from p232site.core.london import format_date, london_date
from p232site.files.tables import limits
from p232site.market.models import Event
from pricing.reference.queries.volumes import instructed_days
from pricing.reference.readers import ASKED_FOR, UNITS_ASKED_FOR, Kind
from pricing.reference.readers.reading import BY_UNIT

if TYPE_CHECKING:
    import httpx

KINDS = [Kind.PRICES, Kind.MARKET_INDEX, Kind.BM_UNITS]

MOST_DAYS = 366

INDEX_DAYS_A_CALL = 7

UNITS_A_CALL = 50

UNIT_DAYS_A_FILE = 3500  # some 45 MB

_STREAMS = {Kind.METERED_VOLUMES: "datasets/B1610/stream", Kind.NOTIFICATIONS: "datasets/PN/stream"}

ATTEMPTS = 5

TIMEOUT_SECONDS = 30.0

LONGEST_WAIT_SECONDS = 120

REPLY_BYTES = 50 * limits.MEGABYTE

Call = tuple[str, dict[str, Any]]


class NoRows(Refused):
    """Insights answered every call, but with nothing."""


@dataclass(frozen=True)
class Fetch:
    """A request for one kind of data from `first` to `last`. BM Units ignore the dates."""

    kind: Kind
    first: date
    last: date
    units: tuple[str, ...] = ()  # the BM Units whose volumes are wanted

    def __str__(self) -> str:
        if self.kind is Kind.BM_UNITS:
            return "BM Units from Insights"
        days = " to ".join(dict.fromkeys(map(format_date, (self.first, self.last))))
        return f"{self.kind.label} from Insights for {days}"

    def check(self, now: datetime) -> None:
        if not settings.P232_INSIGHTS_URL:
            raise Refused("Fetching is switched off here, as P232_INSIGHTS_URL is empty.")
        if self.kind in BY_UNIT and not self.units:
            raise Refused("Say whose volumes to fetch, with --unit or --event.")
        if self.last < self.first:
            raise Refused("The last day cannot be before the first.")
        if self.last > london_date(now):
            raise Refused(f"{format_date(self.last)} is still to come, so it has no data.")
        if (self.last - self.first).days >= MOST_DAYS:
            raise Refused(
                f"Fetch up to {MOST_DAYS} days at a time. For more, load a file from the Portal."
            )

    def run(self, say: Callable[[str], None] = lambda progress: None) -> tuple[str, bytes]:
        """Call Insights. Return a name and the records as one JSON file, read like an upload."""
        import httpx

        calls, records = list(self._calls()), []
        address = settings.P232_INSIGHTS_URL
        headers = {"Accept": "application/json", "User-Agent": "p232"}
        with httpx.Client(base_url=address, headers=headers, timeout=TIMEOUT_SECONDS) as client:
            for number, call in enumerate(calls, 1):
                say(f"Fetching from Insights: request {number} of {len(calls)}.")
                records += _records(_reply(client, call))
        if not records:
            whose = ", ".join(self.units) or "that"
            raise NoRows(f"{self}: Insights answered, but has no rows for {whose}.")
        days = [] if self.kind is Kind.BM_UNITS else [{"asked": str(day)} for day in self.days]
        asked = {ASKED_FOR: days, UNITS_ASKED_FOR: [{"asked": unit} for unit in self.units]}
        content = json.dumps({"data": records} | asked, separators=(",", ":"))
        return f"{self}{self._shortfall(records)}", content.encode()

    @property
    def days(self) -> list[date]:
        return [self.first + timedelta(n) for n in range((self.last - self.first).days + 1)]

    def _shortfall(self, records: list[Any]) -> str:
        answered = {str(record.get("settlementDate"))[:10] for record in records}
        empty = [day for day in self.days if str(day) not in answered]
        if self.kind is Kind.BM_UNITS or not empty:
            return ""
        others = f" and {len(empty) - 1} more" if len(empty) > 1 else ""
        return f" (nothing for {format_date(empty[0])}{others})"

    def _calls(self) -> Iterator[Call]:
        if self.kind is Kind.BM_UNITS:
            yield "reference/bmunits/all", {}
        elif self.kind is Kind.PRICES:
            for day in self.days:
                yield f"balancing/settlement/system-prices/{day}", {"format": "json"}
        elif self.kind is Kind.MARKET_INDEX:
            for week in self._weeks():
                yield "balancing/pricing/market-index", week | {"format": "json"}
        else:
            for week, at in product(self._weeks(), range(0, len(self.units), UNITS_A_CALL)):
                yield _STREAMS[self.kind], week | {"bmUnit": self.units[at : at + UNITS_A_CALL]}

    def _weeks(self) -> Iterator[dict[str, Any]]:
        # Given periods, Insights takes the range as Settlement Dates rather than as UTC times.
        whole_days = {"settlementPeriodFrom": "1", "settlementPeriodTo": "50"}
        for start in self.days[::INDEX_DAYS_A_CALL]:
            end = min(start + timedelta(INDEX_DAYS_A_CALL - 1), self.last)
            yield {"from": f"{start}T00:00Z", "to": f"{end}T00:00Z"} | whole_days


def fetches_for(event: Event, kinds: Iterable[Kind], now: datetime) -> list[Fetch]:
    """Return fetches for the event's instructed units and days, each small enough for one file."""
    units, first, last = instructed_days(event, now)
    step = max(1, UNIT_DAYS_A_FILE // ((last - first).days + 1))
    return [
        Fetch(kind, first, last, tuple(units[at : at + step]))
        for kind, at in product(kinds, range(0, len(units), step))
    ]


def run_all(
    fetches: Sequence[Fetch],
    keep: Callable[[str, bytes], None],
    say: Callable[[str], None] = lambda progress: None,
) -> list[str]:
    """Run each fetch, and pass its name and content to `keep`.

    Return a warning for each fetch that found nothing, or raise if none found anything. Empty
    fetches are normal, since metered volumes are published five days late.
    """
    empty: list[str] = []
    for fetch in fetches:
        try:
            keep(*fetch.run(say))
        except NoRows as refusal:
            empty += refusal.problems
    if len(empty) == len(fetches):
        raise NoRows(*dict.fromkeys(empty))
    return list(dict.fromkeys(empty))


def _reply(client: "httpx.Client", call: Call) -> bytes:
    import httpx

    path, query = call
    for attempt in range(1, ATTEMPTS + 1):
        wait = float(2 ** (attempt - 1))
        try:
            with client.stream("GET", path, params=query) as reply:
                if reply.status_code == httpx.codes.OK:
                    return _content(reply)
                cause = f"it answered {reply.status_code} {reply.reason_phrase}"
                if not (reply.is_server_error or reply.status_code in (408, 429)):
                    said = " ".join(_content(reply)[:300].decode(errors="replace").split())
                    raise Refused(f"Insights would not give {path}: {cause}. {said}".strip())
                wait = max(wait, _retry_after(reply.headers.get("Retry-After", "")))
        except httpx.TimeoutException:
            cause = f"it did not answer within {TIMEOUT_SECONDS:g} seconds"
        except httpx.RequestError as error:
            cause = f"the connection failed ({error})"
        if wait > LONGEST_WAIT_SECONDS:
            raise Refused(f"Insights is busy, and asks us to wait {wait:,.0f} seconds. Try then.")
        if attempt < ATTEMPTS:
            time.sleep(wait)
    raise Refused(f"Insights was asked {ATTEMPTS} times for {path}, but {cause}. Try again later.")


def _content(reply: "httpx.Response") -> bytes:
    content = bytearray()
    for chunk in reply.iter_bytes():
        content += chunk
        if len(content) > REPLY_BYTES:
            raise Refused(f"Insights sent more than {REPLY_BYTES // limits.MEGABYTE} MB at once.")
    return bytes(content)


def _retry_after(header: str) -> float:
    """Return the seconds in a Retry-After header, which holds a number or an HTTP date."""
    with suppress(ValueError):
        return int(header[:9])
    with suppress(ValueError, TypeError, OverflowError):
        return (parsedate_to_datetime(header) - datetime.now(UTC)).total_seconds()
    return 0


def _records(content: bytes) -> list[Any]:
    with suppress(ValueError, RecursionError, TypeError, KeyError):
        reply = json.loads(content, parse_float=str)
        records = reply if isinstance(reply, list) else reply["data"] or []
        if all(isinstance(record, dict) for record in records):
            return list(map(_without_start_time, records))
    raise Refused("Insights answered with something other than the data. Try again later.")


def _without_start_time(record: dict[str, Any]) -> dict[str, Any]:
    """Leave a record to be placed by its date and period alone.

    The start time in Elexon's own example of a summer reply is an hour out, and nobody here could
    correct a reply that was refused for that.
    """
    if "settlementPeriod" in record:
        record.pop("startTime", None)
    return record
