from argparse import ArgumentParser
from typing import Any

from django.utils import timezone

from p232site.core.commands import Command as BaseCommand
from p232site.core.errors import Refused
from pricing.reference.actions.loading import load_readings
from pricing.reference.documents.load_reports import (
    ATTRIBUTION,
    refuse_doubtful,
    report_lines,
)
from pricing.reference.documents.planned import Planned
from pricing.reference.readers import Kind, Reading, read_files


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
            planned = Planned(readings, replace_settled=replace)
            refuse_doubtful(plans := planned.plans())
            reports = list(map(planned.report_on, plans))
        else:
            reports = load_readings(readings=readings, replace_settled=replace, by=None, now=now)
        for each in reports:
            self.stdout.write("\n".join(report_lines(each)))
            if each.get("guess"):
                self.stderr.write(f"Warning: {each['name']}: {each['guess']} Use --as to be sure.")
        if any(each["from_insights"] for each in reports):
            self.stdout.write(ATTRIBUTION.format(year=now.year))
        if options["dry_run"]:
            self.stdout.write("This was a dry run: nothing has been changed.")


class Command(LoadingCommand):
    help = (
        "Load system prices, the market index, BM Units, metered volumes, Physical Notifications, "
        "Bank Rate, RPI, bank holidays or the Payment Calendar. Each file is recognised by its "
        "content. If any is wrong, none is loaded."
    )

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("files", nargs="+", metavar="FILE", help="Give the oldest first.")
        parser.add_argument(
            "--as",
            dest="told",
            choices=[kind.value for kind in Kind],
            metavar="KIND",
            help="What a file holds, where its content does not say: %(choices)s.",
        )
        super().add_arguments(parser)

    def handle(self, *args: Any, **options: Any) -> None:
        told = Kind(options["told"]) if options["told"] else None
        readings = read_files(options["files"], told=told)
        if told and all(each.kind is not told for each in readings):
            raise Refused(
                *(f"{r.name}: It holds {r.kind.label}, not {told.label}." for r in readings)
            )
        self.load(readings, options)
