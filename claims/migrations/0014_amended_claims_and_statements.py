from typing import Any

from django.db import migrations


def mark_amended_claims(apps: Any, schema_editor: object) -> None:
    """Mark each claim that its amendment withdrew, as against one given up on form /04."""
    claims = apps.get_model("claims", "Claim").objects
    replaced = claims.filter(state="withdrawn").exclude(replaced_by=None)
    for key, reason, reference in replaced.values_list(
        "pk", "withdrawal_reason", "replaced_by__reference"
    ):
        if reason == f"Amended by {reference}.":
            claims.filter(pk=key).update(was_amended=True)


def note_amounts_enclosed(apps: Any, schema_editor: object) -> None:
    drafts = apps.get_model("claims", "Claim").objects.filter(state="draft", kind="FS")
    for draft in drafts.only("pk"):
        enclosed = draft.generators.exclude(statement=None).exclude(signed_for=None)
        rows = enclosed.values_list("statement__file__sha256", "signed_for")
        amounts = {sha256: f"{amount:.2f}" for sha256, amount in rows}
        drafts.filter(pk=draft.pk).update(amounts_enclosed=amounts)


class Migration(migrations.Migration):
    dependencies = [("claims", "0013_ready_copies")]

    operations = [
        migrations.RunPython(mark_amended_claims, migrations.RunPython.noop),
        migrations.RunPython(note_amounts_enclosed, migrations.RunPython.noop),
    ]
