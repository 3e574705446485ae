from typing import Any

from django.db import migrations, models

import p232site.core.fields


def mark_what_was_known(apps: Any, schema_editor: object) -> None:
    """Fill in what can be told of stored reasons and findings. No figure changes."""
    assessments = apps.get_model("casework", "Assessment").objects
    # Standard reasons were not marked, but their default wording ends with this sentence.
    assessments.filter(reasons__contains="It allows the claim as it was made.").update(
        is_standard=True
    )
    findings = apps.get_model("casework", "Adjustment").objects
    for each in findings.filter(assessment__claim__kind="FS", verdict__in=["adjust", "refuse"]):
        each.figure_before = (each.total or 0) - each.cost_change
        each.save(update_fields=["figure_before"])


class Migration(migrations.Migration):
    dependencies = [
        ("casework", "0003_event_scale"),
    ]

    operations = [
        migrations.AddField(
            model_name="adjustment",
            name="facts_seen",
            field=models.JSONField(default=dict, help_text="Digests of the facts it was made on."),
        ),
        migrations.AddField(
            model_name="adjustment",
            name="figure_before",
            field=p232site.core.fields.MoneyField(
                help_text="What it acted on when made, on a /02.", null=True
            ),
        ),
        migrations.AddField(
            model_name="adjustment",
            name="question",
            field=models.CharField(
                blank=True, help_text="The key of one it answers.", max_length=64
            ),
        ),
        migrations.AddField(
            model_name="adjustment",
            name="reading",
            field=models.CharField(
                blank=True, help_text="The answer, if not a total.", max_length=12
            ),
        ),
        migrations.AddField(
            model_name="assessment",
            name="facts_seen",
            field=models.JSONField(default=dict, help_text="Digests of what the reasons saw."),
        ),
        migrations.AddField(
            model_name="assessment",
            name="is_standard",
            field=models.BooleanField(
                default=False,
                help_text="The reasons were written for many claims allowed as claimed.",
            ),
        ),
        migrations.AddField(
            model_name="assessment",
            name="recover_excess",
            field=models.TextField(blank=True, help_text="Why earlier awards are recovered."),
        ),
        migrations.AddField(
            model_name="assessment",
            name="recover_up_to",
            field=p232site.core.fields.MoneyField(
                help_text="The excess when that was written.", null=True
            ),
        ),
        migrations.AlterField(
            model_name="adjustment",
            name="verdict",
            field=models.CharField(
                choices=[
                    ("allow", "ALLOW"),
                    ("adjust", "ADJUST"),
                    ("refuse", "REFUSE"),
                    ("revise", "REVISE"),
                    ("lift", "LIFT"),
                    ("answer", "ANSWER"),
                ],
                max_length=10,
            ),
        ),
        migrations.RunPython(mark_what_was_known, migrations.RunPython.noop),
    ]
