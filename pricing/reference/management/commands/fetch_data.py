from argparse import ArgumentParser
from typing import Any

from django.utils import timezone

from p232site.core.errors import Refused
from p232site.core.london import london_date
from p232site.core.typed import typed_date
from pricing.reference.documents.insights import KINDS, Fetch
from pricing.reference.management.commands.import_data import LoadingCommand
from pricing.reference.readers import Kind, read_file


class Command(LoadingCommand):
    help = "Fetch system prices, the market index or BM Units from Elexon's Insights API."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("kind", choices=[kind.value for kind in KINDS])
        parser.add_argument("--from", dest="first", metavar="DATE", help="The first day.")
        parser.add_argument("--to", dest="last", metavar="DATE", help="The last, if another.")
        super().add_arguments(parser)

    def handle(self, *args: Any, **options: Any) -> None:
        kind, now = Kind(options["kind"]), timezone.now()
        if kind is not Kind.BM_UNITS and not options["first"]:
            raise Refused("Say which days to fetch, with --from and --to.")
        first = typed_date(options["first"]) if options["first"] else london_date(now)
        fetch = Fetch(kind, first, typed_date(options["last"]) if options["last"] else first)
        fetch.check(now)
        name, content = fetch.run()
        self.load([read_file(content, name=name)], options)
