from argparse import ArgumentParser
from typing import Any

from django.utils import timezone

from p232site.core.commands import Command as BaseCommand
from pricing.reference.actions.loading import load_readings
from pricing.reference.documents.load_reports import ATTRIBUTION, report, report_lines
from pricing.reference.queries.load_plans import plan_loading
from pricing.reference.readers import Reading, read_files


class LoadingCommand(BaseCommand):
    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "--dry-run", action="store_true", help="Report what would change, and change nothing."
        )
        parser.add_argument(
            "--replace-settled",
            action="store_true",
            help="Let figures from Insights replace those from the Portal where they differ.",
        )

    def load(self, readings: list[Reading], options: dict[str, Any]) -> None:
        now, replace = timezone.now(), options["replace_settled"]
        if options["dry_run"]:
            reports = [report(plan) for plan in plan_loading(readings, replace_settled=replace)]
        else:
            reports = load_readings(readings=readings, replace_settled=replace, by=None, now=now)
        for each in reports:
            self.stdout.write("\n".join(report_lines(each)))
        if any(each["from_insights"] for each in reports):
            self.stdout.write(ATTRIBUTION.format(year=now.year))
        if options["dry_run"]:
            self.stdout.write("This was a dry run: nothing has been changed.")


class Command(LoadingCommand):
    help = (
        "Load system prices, the market index, BM Units, Bank Rate, RPI, bank holidays or the "
        "Payment Calendar. Each file is recognised by its content. If any is wrong, none is loaded."
    )

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("files", nargs="+", metavar="FILE", help="Give the oldest first.")
        super().add_arguments(parser)

    def handle(self, *args: Any, **options: Any) -> None:
        self.load(read_files(options["files"]), options)
