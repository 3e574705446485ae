import uuid
from decimal import Decimal

import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models

import p232site.core.fields


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("market", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Schedule",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("fuel", p232site.core.fields.MoneyField(default=Decimal("0"))),
                ("electricity", p232site.core.fields.MoneyField(default=Decimal("0"))),
                ("standby", p232site.core.fields.MoneyField(default=Decimal("0"))),
                ("lost_revenue", p232site.core.fields.MoneyField(default=Decimal("0"))),
                ("other", p232site.core.fields.MoneyField(default=Decimal("0"))),
                (
                    "savings",
                    p232site.core.fields.MoneyField(
                        default=Decimal("0"), help_text="Counts against the other headings."
                    ),
                ),
                ("volume_mwh", p232site.core.fields.VolumeField(default=Decimal("0"))),
                (
                    "volume_value",
                    p232site.core.fields.MoneyField(default=Decimal("0"), help_text="B."),
                ),
                ("line_count", models.PositiveIntegerField(default=0)),
                (
                    "for_committee",
                    models.BooleanField(
                        default=False,
                        help_text="Valued on settlement data that the Lead Party may not see.",
                    ),
                ),
                (
                    "determined_at",
                    models.DateTimeField(help_text="Once set, nothing here changes.", null=True),
                ),
                (
                    "stale",
                    models.BooleanField(
                        default=False, help_text="Prices or instructions have moved."
                    ),
                ),
                ("unit_count", models.PositiveIntegerField(default=0)),
                (
                    "digest",
                    models.CharField(help_text="SHA-256 of the costs and volumes.", max_length=64),
                ),
                (
                    "awaiting",
                    models.JSONField(default=list, help_text="Why B is provisional, in sentences."),
                ),
                (
                    "problems",
                    models.JSONField(default=list, help_text="What stops it being signed."),
                ),
                (
                    "estimated",
                    models.BooleanField(
                        default=False,
                        help_text="B outside a suspension rests on the claimant's own estimates.",
                    ),
                ),
                ("earlier", models.ManyToManyField(related_name="+", to="schedules.schedule")),
                (
                    "event",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="market.event",
                    ),
                ),
                (
                    "party",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="market.party",
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="PeriodTotal",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("fuel", p232site.core.fields.MoneyField(default=Decimal("0"))),
                ("electricity", p232site.core.fields.MoneyField(default=Decimal("0"))),
                ("standby", p232site.core.fields.MoneyField(default=Decimal("0"))),
                ("lost_revenue", p232site.core.fields.MoneyField(default=Decimal("0"))),
                ("other", p232site.core.fields.MoneyField(default=Decimal("0"))),
                (
                    "savings",
                    p232site.core.fields.MoneyField(
                        default=Decimal("0"), help_text="Counts against the other headings."
                    ),
                ),
                ("volume_mwh", p232site.core.fields.VolumeField(default=Decimal("0"))),
                (
                    "volume_value",
                    p232site.core.fields.MoneyField(default=Decimal("0"), help_text="B."),
                ),
                ("line_count", models.PositiveIntegerField(default=0)),
                ("day", models.DateField()),
                ("period", models.PositiveSmallIntegerField()),
                ("suspended", models.BooleanField()),
                ("sell_price", p232site.core.fields.PriceField(null=True)),
                ("buy_price", p232site.core.fields.PriceField(null=True)),
                (
                    "schedule",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="periods",
                        to="schedules.schedule",
                    ),
                ),
            ],
            options={
                "ordering": ["day", "period"],
            },
        ),
        migrations.CreateModel(
            name="SettlementData",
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
                            ("loss-multipliers", "Loss multipliers"),
                            ("positions", "Account positions"),
                        ],
                        max_length=20,
                    ),
                ),
                (
                    "number",
                    models.PositiveIntegerField(help_text="Counts the uploads of this kind."),
                ),
                ("settlement_run", models.CharField(max_length=2)),
                ("file_name", models.CharField(max_length=255)),
                (
                    "rows",
                    models.JSONField(
                        help_text="BM Unit ID, date and period, then the figures as text."
                    ),
                ),
                ("loaded_at", models.DateTimeField()),
                (
                    "event",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="market.event",
                    ),
                ),
                (
                    "loaded_by",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "ordering": ["number"],
            },
        ),
        migrations.AddField(
            model_name="schedule",
            name="loss_multipliers",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="schedules.settlementdata",
            ),
        ),
        migrations.AddField(
            model_name="schedule",
            name="positions",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="schedules.settlementdata",
            ),
        ),
        migrations.CreateModel(
            name="UnitLines",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("code", models.CharField(max_length=30)),
                ("figures", models.TextField(help_text="Each period's costs and volume.")),
                (
                    "values",
                    models.TextField(help_text="Each period's loss multiplier, if any, and B."),
                ),
                (
                    "schedule",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="unit_lines",
                        to="schedules.schedule",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="UnitTotal",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("fuel", p232site.core.fields.MoneyField(default=Decimal("0"))),
                ("electricity", p232site.core.fields.MoneyField(default=Decimal("0"))),
                ("standby", p232site.core.fields.MoneyField(default=Decimal("0"))),
                ("lost_revenue", p232site.core.fields.MoneyField(default=Decimal("0"))),
                ("other", p232site.core.fields.MoneyField(default=Decimal("0"))),
                (
                    "savings",
                    p232site.core.fields.MoneyField(
                        default=Decimal("0"), help_text="Counts against the other headings."
                    ),
                ),
                ("volume_mwh", p232site.core.fields.VolumeField(default=Decimal("0"))),
                (
                    "volume_value",
                    p232site.core.fields.MoneyField(default=Decimal("0"), help_text="B."),
                ),
                ("line_count", models.PositiveIntegerField(default=0)),
                (
                    "code",
                    models.CharField(
                        help_text="The unit's ID, here to be sorted by.", max_length=30
                    ),
                ),
                (
                    "missing_count",
                    models.PositiveIntegerField(default=0, help_text="Instructed, with no line."),
                ),
                (
                    "surplus_count",
                    models.PositiveIntegerField(default=0, help_text="Lines not instructed."),
                ),
                (
                    "largest_volume_mwh",
                    p232site.core.fields.VolumeField(
                        default=Decimal("0"), help_text="In any one period, either way."
                    ),
                ),
                ("digest", models.CharField(max_length=64)),
                (
                    "bm_unit",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="market.bmunit",
                    ),
                ),
                (
                    "schedule",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="units",
                        to="schedules.schedule",
                    ),
                ),
            ],
            options={
                "ordering": ["code"],
                "constraints": [
                    models.UniqueConstraint(fields=("schedule", "code"), name="one_total_a_unit")
                ],
            },
        ),
    ]
