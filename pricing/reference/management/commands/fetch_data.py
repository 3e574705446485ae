from argparse import ArgumentParser
from datetime import datetime
from typing import Any

from django.utils import timezone

from p232site.core.errors import Refused
from p232site.core.london import london_date
from p232site.core.typed import typed_date
from p232site.files.tables import cells
from p232site.market.models import Event
from pricing.reference.documents.insights import KINDS, Fetch, fetches_for, run_all
from pricing.reference.management.commands.import_data import LoadingCommand
from pricing.reference.readers import Kind, Reading, read_file
from pricing.reference.readers.reading import BY_UNIT


class Command(LoadingCommand):
    help = (
        "Fetch system prices, the market index, BM Units, metered volumes or Physical "
        "Notifications from Elexon's Insights API."
    )

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("kind", choices=[kind.value for kind in (*KINDS, *BY_UNIT)])
        parser.add_argument("--from", dest="first", metavar="DATE", help="The first day.")
        parser.add_argument("--to", dest="last", metavar="DATE", help="The last, if another.")
        parser.add_argument(
            "--unit",
            dest="units",
            action="append",
            default=[],
            metavar="ID",
            help="A BM Unit whose volumes are wanted. May be repeated.",
        )
        parser.add_argument(
            "--event", metavar="NAME", help="Fetch volumes for its instructed units and days."
        )
        super().add_arguments(parser)

    def handle(self, *args: Any, **options: Any) -> None:
        kind, now = Kind(options["kind"]), timezone.now()
        if kind not in BY_UNIT and (options["units"] or options["event"]):
            raise Refused("--unit and --event are for metered volumes and notifications.")
        if options["event"]:
            fetches = fetches_for(_event_called(options["event"]), [kind], now)
        else:
            fetches = [_as_typed(kind, options, now)]
        for fetch in fetches:
            fetch.check(now)
        readings: list[Reading] = []
        empty = run_all(fetches, lambda name, reply: readings.append(read_file(reply, name=name)))
        self.load(readings, options)
        for warning in empty:
            self.stderr.write(f"Warning: {warning}")


def _as_typed(kind: Kind, options: dict[str, Any], now: datetime) -> Fetch:
    if kind is not Kind.BM_UNITS and not options["first"]:
        raise Refused("Say which days to fetch, with --from and --to.")
    first = typed_date(options["first"]) if options["first"] else london_date(now)
    last = typed_date(options["last"]) if options["last"] else first
    return Fetch(kind, first, last, tuple(map(cells.code, options["units"])))


def _event_called(name: str) -> Event:
    found = Event.objects.filter(name__icontains=name)
    if len(found := found.filter(name__iexact=name) or found) != 1:
        names = "; ".join(map(str, found or Event.objects.all())) or "none"
        raise Refused(f"“{name}” does not name one event. To choose from: {names}.")
    return found[0]
