"""Recover former names and changes of Lead Party from the revisions that loading recorded."""

import re
from typing import Any
from zoneinfo import ZoneInfo

from django.db import migrations

_LED_BY = re.compile(r", led by (?P<name>.*) \((?P<code>[^()]+)\), GC ")


def recover_history(apps: Any, schema_editor: object) -> None:
    parties = dict(apps.get_model("market", "Party").objects.values_list("code", "pk"))
    units = dict(apps.get_model("market", "BMUnit").objects.values_list("code", "pk"))
    former_names = apps.get_model("market", "FormerName").objects
    changes = apps.get_model("market", "LeadPartyChange").objects
    revisions = apps.get_model("reference", "Revision").objects.filter(load__kind="bm-units")
    rows = revisions.order_by("load", "pk").values_list(
        "item", "before", "after", "load__loaded_at"
    )
    for unit, before, after, at in rows:
        was, became = _LED_BY.search(before), _LED_BY.search(after)
        if not (was and became and {was["code"], became["code"]} <= parties.keys()):
            continue
        if was["code"] != became["code"]:
            changes.create(
                bm_unit_id=units[unit],
                from_party_id=parties[was["code"]],
                to_party_id=parties[became["code"]],
                effective_on=at.astimezone(ZoneInfo("Europe/London")).date(),
            )
        elif was["name"] != became["name"]:
            former_names.get_or_create(party_id=parties[was["code"]], name=was["name"], until=at)


class Migration(migrations.Migration):
    dependencies = [("reference", "0001_initial"), ("market", "0002_lead_party_history")]
    operations = [migrations.RunPython(recover_history, migrations.RunPython.noop)]
