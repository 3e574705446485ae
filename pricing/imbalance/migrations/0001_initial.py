import uuid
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
            name="Exclusion",
            fields=[
                (
                    "id",
                    models.UUIDField(
                        default=uuid.uuid4, editable=False, primary_key=True, serialize=False
                    ),
                ),
                ("day", models.DateField()),
                ("first_period", models.PositiveSmallIntegerField()),
                ("last_period", models.PositiveSmallIntegerField()),
                ("reason", models.CharField(max_length=300)),
            ],
            options={
                "ordering": ["-day", "first_period", "last_period"],
                "constraints": [
                    models.UniqueConstraint(
                        fields=("day", "first_period", "last_period"), name="one_exclusion_a_span"
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="SinglePrice",
            fields=[
                (
                    "id",
                    models.UUIDField(
                        default=uuid.uuid4, editable=False, primary_key=True, serialize=False
                    ),
                ),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("candidate", "For the Panel"),
                            ("chosen", "Awaiting the Authority"),
                            ("approved", "Approved"),
                        ],
                        default="candidate",
                        max_length=10,
                    ),
                ),
                ("created_at", models.DateTimeField()),
                ("written_prices", models.JSONField(help_text="The 48 prices in order, as text.")),
                (
                    "average",
                    models.CharField(
                        blank=True, help_text="Empty for the Panel's table.", max_length=10
                    ),
                ),
                ("days", models.PositiveSmallIntegerField(null=True)),
                ("multiplier", p232site.core.fields.FactorField(default=Decimal("1"))),
                ("trim_percent", models.PositiveSmallIntegerField(default=20)),
                (
                    "first_day",
                    models.DateField(help_text="The event's first day when this was made."),
                ),
                (
                    "left_out",
                    models.JSONField(default=list, help_text="Each day, which periods, and why."),
                ),
                (
                    "explanation",
                    models.TextField(blank=True, help_text="What the Panel's own table rests on."),
                ),
                ("chosen_on", models.DateField(null=True)),
                ("minute_reference", models.CharField(blank=True, max_length=100)),
                ("approved_on", models.DateField(null=True)),
                ("approval_reference", models.CharField(blank=True, max_length=100)),
                ("approval_recorded_at", models.DateTimeField(null=True)),
                (
                    "approval_number",
                    models.PositiveSmallIntegerField(help_text="From 1 in each event.", null=True),
                ),
                (
                    "applies_from",
                    models.DateTimeField(
                        help_text="Where a revision starts. The first approved price covers the event.",
                        null=True,
                    ),
                ),
                (
                    "event",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="single_prices",
                        to="market.event",
                    ),
                ),
            ],
            options={
                "ordering": ["created_at"],
            },
        ),
        migrations.CreateModel(
            name="PriceInput",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("period", models.PositiveSmallIntegerField()),
                ("day", models.DateField()),
                ("sell", p232site.core.fields.PriceField()),
                ("buy", p232site.core.fields.PriceField()),
                ("source", models.CharField(max_length=400)),
                (
                    "single_price",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="inputs",
                        to="imbalance.singleprice",
                    ),
                ),
            ],
            options={
                "ordering": ["period", "-day"],
            },
        ),
        migrations.AddConstraint(
            model_name="singleprice",
            constraint=models.UniqueConstraint(
                condition=models.Q(("status", "chosen")), fields=("event",), name="one_chosen_price"
            ),
        ),
        migrations.AddConstraint(
            model_name="priceinput",
            constraint=models.UniqueConstraint(
                fields=("single_price", "period", "day"), name="one_input_a_period"
            ),
        ),
    ]
