import uuid
from decimal import Decimal

import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models

import p232site.core.fields


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("claims", "0001_initial"),
        ("files", "0001_initial"),
        ("market", "0001_initial"),
        ("members", "0001_initial"),
        ("schedules", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Assessment",
            fields=[
                (
                    "claim",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        primary_key=True,
                        related_name="assessment",
                        serialize=False,
                        to="claims.claim",
                    ),
                ),
                (
                    "costs",
                    models.JSONField(
                        default=dict, help_text="Fuel Security, as allowed, by heading."
                    ),
                ),
                ("reasons", models.TextField(blank=True)),
                (
                    "other_changes",
                    models.TextField(blank=True, help_text="In the units' operation (G3.3.4(c))."),
                ),
                (
                    "regard_to_guidance",
                    models.TextField(blank=True, help_text="The Authority's (G2.2.2, G5.7)."),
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
                ("wording_revision", models.PositiveIntegerField(default=0)),
                ("worded_at", models.DateTimeField(null=True)),
                (
                    "schedule",
                    models.OneToOneField(
                        help_text="Black Start, as allowed.",
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="schedules.schedule",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Adjustment",
            fields=[
                (
                    "id",
                    models.UUIDField(
                        default=uuid.uuid4, editable=False, primary_key=True, serialize=False
                    ),
                ),
                ("position", models.PositiveIntegerField()),
                (
                    "verdict",
                    models.CharField(
                        choices=[
                            ("allow", "ALLOW"),
                            ("adjust", "ADJUST"),
                            ("refuse", "REFUSE"),
                            ("revise", "REVISE"),
                        ],
                        max_length=10,
                    ),
                ),
                (
                    "subject",
                    models.CharField(help_text="A heading, the volume, or a group.", max_length=30),
                ),
                (
                    "starts_at",
                    models.DateTimeField(help_text="The start of its first period.", null=True),
                ),
                (
                    "ends_at",
                    models.DateTimeField(help_text="The end of its last period.", null=True),
                ),
                (
                    "total",
                    p232site.core.fields.VolumeField(
                        help_text="What it adjusts the subject to, in pounds or MWh.", null=True
                    ),
                ),
                ("reason", models.TextField()),
                ("made_at", models.DateTimeField()),
                ("cost_change", p232site.core.fields.MoneyField(default=Decimal("0"))),
                ("volume_change", p232site.core.fields.VolumeField(default=Decimal("0"))),
                (
                    "bm_unit",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="market.bmunit",
                    ),
                ),
                (
                    "made_by",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "revised",
                    models.OneToOneField(
                        help_text="The lines uploaded.",
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="schedules.schedule",
                    ),
                ),
                (
                    "assessment",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="adjustments",
                        to="casework.assessment",
                    ),
                ),
            ],
            options={
                "ordering": ["position"],
            },
        ),
        migrations.CreateModel(
            name="CompletenessCheck",
            fields=[
                (
                    "claim",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        primary_key=True,
                        related_name="completeness",
                        serialize=False,
                        to="claims.claim",
                    ),
                ),
                ("lacking", models.JSONField(default=list)),
                ("comment", models.TextField(blank=True)),
                ("checked_at", models.DateTimeField()),
                (
                    "checked_by",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Guidance",
            fields=[
                (
                    "id",
                    models.UUIDField(
                        default=uuid.uuid4, editable=False, primary_key=True, serialize=False
                    ),
                ),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("guidance", "Guidance"),
                            ("exclusion", "Direction to exclude costs"),
                        ],
                        max_length=10,
                    ),
                ),
                (
                    "heading",
                    models.CharField(
                        blank=True, help_text="One that is excluded whole.", max_length=30
                    ),
                ),
                ("reference", models.CharField(max_length=100)),
                ("text", models.TextField()),
                ("given_on", models.DateField()),
                ("recorded_at", models.DateTimeField()),
                ("withdrawn_at", models.DateTimeField(null=True)),
                (
                    "claim",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="guidance",
                        to="claims.claim",
                    ),
                ),
                (
                    "event",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="guidance",
                        to="market.event",
                    ),
                ),
                (
                    "recorded_by",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "verbose_name_plural": "guidance",
                "ordering": ["recorded_at"],
            },
        ),
        migrations.CreateModel(
            name="Note",
            fields=[
                (
                    "id",
                    models.UUIDField(
                        default=uuid.uuid4, editable=False, primary_key=True, serialize=False
                    ),
                ),
                ("text", models.TextField()),
                ("written_at", models.DateTimeField()),
                (
                    "author",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "claim",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="notes",
                        to="claims.claim",
                    ),
                ),
                (
                    "file",
                    models.OneToOneField(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="files.storedfile",
                    ),
                ),
                (
                    "referral",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="advice",
                        to="members.referral",
                    ),
                ),
            ],
            options={
                "ordering": ["written_at"],
            },
        ),
    ]
