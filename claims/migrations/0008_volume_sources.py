import re
from typing import Any

from django.db import migrations, models

_FILLED = re.compile(
    r"For (?P<unit>.+?), volumes are Elexon’s metered volumes(?: \((?P<runs>[^)]*)\))? "
    r"less (?P<less>zero|the notified)"
)


def recover_sources(apps: Any, schema_editor: object) -> None:
    """Read each unit's baseline and runs from the sentences that describe how it was filled."""
    for claim in apps.get_model("claims", "Claim").objects.exclude(baseline=""):
        fills = list(filter(None, map(_FILLED.match, claim.method)))
        units = list(claim.schedule.units.values_list("code", flat=True)) if fills else []
        for fill in fills:
            source = {
                "baseline": "zero" if fill["less"] == "zero" else "notified",
                "runs": fill["runs"].split(", ") if fill["runs"] else [],
            }
            filled = units if fill["unit"] == "every unit" else [fill["unit"]]
            claim.volume_sources |= dict.fromkeys(filled, source)
        claim.save(update_fields=["volume_sources"])


class Migration(migrations.Migration):
    dependencies = [
        ("claims", "0007_indexes_for_the_console"),
        ("schedules", "0002_indexes_for_the_console"),
    ]

    operations = [
        migrations.AddField(
            model_name="claim",
            name="volume_sources",
            field=models.JSONField(
                default=dict,
                help_text="For each unit filled from Elexon's data, its baseline and runs.",
            ),
        ),
        migrations.RunPython(recover_sources, migrations.RunPython.noop),
    ]
