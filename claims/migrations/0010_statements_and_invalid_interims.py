from typing import Any

from django.db import migrations
from django.db.models import Exists, F, OuterRef


def note_amounts_signed_for(apps: Any, schema_editor: object) -> None:
    generators = apps.get_model("claims", "Generator").objects
    generators.exclude(statement=None).update(signed_for=F("amount"))


def reopen_to_appeal(apps: Any, schema_editor: object) -> None:
    """Unmark invalid interim claims as replaced, unless a later claim has been determined."""
    claims = apps.get_model("claims", "Claim").objects
    determined_since = claims.filter(
        party=OuterRef("party"),
        direction=OuterRef("direction"),
        position__gt=OuterRef("position"),
        outcomes__award__isnull=False,
    )
    invalid = claims.filter(~Exists(determined_since), stage="interim", state="invalid")
    invalid.update(replaced_by=None)


class Migration(migrations.Migration):
    dependencies = [("claims", "0009_statement_days_and_amount")]

    operations = [
        migrations.RunPython(note_amounts_signed_for, migrations.RunPython.noop),
        migrations.RunPython(reopen_to_appeal, migrations.RunPython.noop),
    ]
