from typing import Any

from django.db import migrations


def keep_names(apps: Any, schema_editor: object) -> None:
    for item in apps.get_model("sittings", "Item").objects.exclude(approved_at=None):
        if party := item.party:
            then = party.former_names.filter(until__gt=item.approved_at).order_by("until").first()
            item.party_name = (then or party).name
        item.event_name, item.committee_name = item.event.name, item.sitting.committee.name
        item.save()


class Migration(migrations.Migration):
    dependencies = [("sittings", "0002_settled_minutes"), ("reference", "0002_register_history")]
    operations = [migrations.RunPython(keep_names, migrations.RunPython.noop)]
