import uuid

import django.db.models.deletion
from django.db import migrations, models

import p232site.core.fields


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("claims", "0001_initial"),
        ("schedules", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="Decision",
            fields=[
                (
                    "id",
                    models.UUIDField(
                        default=uuid.uuid4, editable=False, primary_key=True, serialize=False
                    ),
                ),
                ("committee_name", models.CharField(max_length=200)),
                ("decided_at", models.DateTimeField()),
                ("reasons", models.TextField()),
                (
                    "findings",
                    models.JSONField(
                        help_text="As voted on. Empty if it was ruled invalid.", null=True
                    ),
                ),
                (
                    "allowed",
                    p232site.core.fields.MoneyField(
                        help_text="Before the zero floor and any earlier awards.", null=True
                    ),
                ),
                (
                    "settlement_run",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("II", "Interim Information (II)"),
                            ("SF", "Initial Settlement (SF)"),
                            ("R1", "First Reconciliation (R1)"),
                            ("R2", "Second Reconciliation (R2)"),
                            ("R3", "Third Reconciliation (R3)"),
                            ("RF", "Final Reconciliation (RF)"),
                            ("DF", "Post-Final Settlement (DF)"),
                        ],
                        max_length=2,
                    ),
                ),
                (
                    "claim",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="decisions",
                        to="claims.claim",
                    ),
                ),
                (
                    "outcome",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="decision",
                        to="claims.outcome",
                    ),
                ),
                (
                    "schedule",
                    models.OneToOneField(
                        help_text="With its prices.",
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="decision",
                        to="schedules.schedule",
                    ),
                ),
            ],
            options={
                "ordering": ["decided_at"],
            },
        ),
    ]
