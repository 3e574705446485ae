from decimal import Decimal

import django.db.models.deletion
from django.db import migrations, models

import p232site.core.fields


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("market", "0001_initial"),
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
                ("line_count", models.PositiveIntegerField(default=0)),
                (
                    "avoidable_cost",
                    p232site.core.fields.MoneyField(
                        default=Decimal("0"), help_text="A, over all lines."
                    ),
                ),
                (
                    "volume_value",
                    p232site.core.fields.MoneyField(
                        default=Decimal("0"), help_text="B, over all lines."
                    ),
                ),
                (
                    "provisional",
                    models.BooleanField(default=False, help_text="B rests on no approved price."),
                ),
            ],
        ),
        migrations.CreateModel(
            name="ScheduleLine",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("day", models.DateField()),
                ("period", models.PositiveSmallIntegerField()),
                ("fuel", p232site.core.fields.MoneyField()),
                ("electricity", p232site.core.fields.MoneyField()),
                ("standby", p232site.core.fields.MoneyField()),
                ("lost_revenue", p232site.core.fields.MoneyField()),
                ("other", p232site.core.fields.MoneyField()),
                (
                    "savings",
                    p232site.core.fields.MoneyField(help_text="Counts against the other headings."),
                ),
                ("volume_mwh", p232site.core.fields.VolumeField()),
                ("tlm", p232site.core.fields.FactorField(null=True)),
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
                        related_name="lines",
                        to="schedules.schedule",
                    ),
                ),
            ],
            options={
                "constraints": [
                    models.UniqueConstraint(
                        fields=("schedule", "bm_unit", "day", "period"),
                        name="one_line_a_unit_and_period",
                    )
                ],
            },
        ),
    ]
