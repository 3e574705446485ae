import uuid

import django.db.models.deletion
from django.db import migrations, models

import p232site.core.fields


class Migration(migrations.Migration):
    initial = True

    dependencies = []

    operations = [
        migrations.CreateModel(
            name="BMUnit",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("code", models.CharField(max_length=30, unique=True, verbose_name="BM Unit ID")),
                ("name", models.CharField(blank=True, max_length=200)),
                (
                    "generation_capacity_mw",
                    p232site.core.fields.VolumeField(
                        null=True, verbose_name="Generation Capacity (MW)"
                    ),
                ),
                (
                    "demand_capacity_mw",
                    p232site.core.fields.VolumeField(
                        help_text="Negative, as it is registered.",
                        null=True,
                        verbose_name="Demand Capacity (MW)",
                    ),
                ),
            ],
            options={
                "verbose_name": "BM Unit",
                "ordering": ["code"],
            },
        ),
        migrations.CreateModel(
            name="CalendarOverride",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("day", models.DateField(unique=True)),
                ("is_business_day", models.BooleanField()),
                ("reason", models.CharField(max_length=200)),
            ],
            options={
                "ordering": ["day"],
            },
        ),
        migrations.CreateModel(
            name="Party",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("code", models.CharField(max_length=20, unique=True, verbose_name="Party ID")),
                ("name", models.CharField(max_length=200)),
            ],
            options={
                "verbose_name_plural": "Parties",
                "ordering": ["name", "code"],
            },
        ),
        migrations.CreateModel(
            name="Event",
            fields=[
                (
                    "id",
                    models.UUIDField(
                        default=uuid.uuid4, editable=False, primary_key=True, serialize=False
                    ),
                ),
                ("name", models.CharField(max_length=200)),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("total_shutdown", "Total Shutdown"),
                            ("partial_shutdown", "Partial Shutdown"),
                            ("fuel_security", "Fuel Security event"),
                        ],
                        max_length=20,
                    ),
                ),
                (
                    "edition",
                    models.CharField(
                        choices=[
                            ("alternative", "Alternative: the whole claim comes at once"),
                            ("proposed", "Proposed: a claimant may ask for more time for evidence"),
                        ],
                        default="alternative",
                        max_length=20,
                    ),
                ),
                (
                    "began_at",
                    models.DateTimeField(help_text="When the shutdown or Security Period began."),
                ),
                (
                    "starts_at",
                    models.DateTimeField(help_text="The start of its first Settlement Period."),
                ),
                (
                    "suspended_from",
                    models.DateTimeField(
                        help_text="The start of the Market Suspension Period, which ends with the event.",
                        null=True,
                    ),
                ),
                (
                    "ends_at",
                    models.DateTimeField(
                        help_text="The end of its last Settlement Period, once that is known.",
                        null=True,
                    ),
                ),
                (
                    "once_instructed",
                    models.ManyToManyField(
                        help_text="Parties that have had an instruction removed.",
                        related_name="+",
                        to="market.party",
                    ),
                ),
            ],
            options={
                "ordering": ["-starts_at"],
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(("ends_at__gt", models.F("starts_at"))),
                        name="event_ends_after_start",
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="Direction",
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
                            ("generator", "Direction to Generators (G5.2.1)"),
                            ("single_price", "Single imbalance price (G4.2)"),
                            ("price_limits", "Historic price limits (G4.3)"),
                            ("credit_price", "Reduced Credit Assessment Price (G4.4)"),
                        ],
                        max_length=20,
                    ),
                ),
                ("reference", models.CharField(max_length=100)),
                ("text", models.TextField()),
                (
                    "given_at",
                    models.DateTimeField(help_text="Where its anticipation period starts."),
                ),
                ("starts_at", models.DateTimeField()),
                ("ends_at", models.DateTimeField(null=True)),
                (
                    "event",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="directions",
                        to="market.event",
                    ),
                ),
            ],
            options={
                "ordering": ["given_at", "reference"],
            },
        ),
        migrations.CreateModel(
            name="DemandReading",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("at", models.DateTimeField()),
                ("forecast_mw", p232site.core.fields.VolumeField(null=True)),
                ("demand_mw", p232site.core.fields.VolumeField(null=True)),
                (
                    "event",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="demand_readings",
                        to="market.event",
                    ),
                ),
            ],
            options={
                "ordering": ["at"],
            },
        ),
        migrations.CreateModel(
            name="EventNotice",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("issued_at", models.DateTimeField()),
                ("title", models.CharField(max_length=200)),
                ("text", models.TextField()),
                (
                    "event",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="notices",
                        to="market.event",
                    ),
                ),
            ],
            options={
                "ordering": ["-issued_at", "-id"],
            },
        ),
        migrations.CreateModel(
            name="Instruction",
            fields=[
                (
                    "id",
                    models.UUIDField(
                        default=uuid.uuid4, editable=False, primary_key=True, serialize=False
                    ),
                ),
                (
                    "basis",
                    models.CharField(
                        choices=[
                            ("OC9.4.7.4", "OC9.4.7.4"),
                            ("BC2.7", "BC2.7"),
                            ("BC2.9", "BC2.9"),
                            ("BC2.9.1.2(e)(i)", "BC2.9.1.2(e)(i)"),
                            ("other", "Another provision"),
                            ("direction", "Direction of the Secretary of State"),
                        ],
                        max_length=20,
                    ),
                ),
                ("reference", models.CharField(blank=True, max_length=100)),
                ("text", models.TextField(blank=True)),
                ("starts_at", models.DateTimeField()),
                (
                    "ends_at",
                    models.DateTimeField(
                        help_text="Empty only under an open direction.", null=True
                    ),
                ),
                ("qualifying_from", models.DateTimeField(null=True)),
                ("qualifying_until", models.DateTimeField(null=True)),
                (
                    "disqualification",
                    models.CharField(
                        blank=True,
                        help_text="Why some or all of it does not count.",
                        max_length=300,
                    ),
                ),
                (
                    "bm_unit",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="instructions",
                        to="market.bmunit",
                    ),
                ),
                (
                    "direction",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="instructions",
                        to="market.direction",
                    ),
                ),
                (
                    "event",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="instructions",
                        to="market.event",
                    ),
                ),
                (
                    "lead_party",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="instructions",
                        to="market.party",
                    ),
                ),
            ],
            options={
                "ordering": ["starts_at", "id"],
            },
        ),
        migrations.AddField(
            model_name="bmunit",
            name="lead_party",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="bm_units",
                to="market.party",
                verbose_name="Lead Party",
            ),
        ),
        migrations.AddConstraint(
            model_name="direction",
            constraint=models.UniqueConstraint(
                fields=("event", "reference"), name="one_direction_a_reference"
            ),
        ),
        migrations.AddConstraint(
            model_name="demandreading",
            constraint=models.UniqueConstraint(fields=("event", "at"), name="one_reading_a_time"),
        ),
        migrations.AddIndex(
            model_name="instruction",
            index=models.Index(
                fields=["event", "lead_party"], name="market_inst_event_i_d25e2b_idx"
            ),
        ),
        migrations.AddIndex(
            model_name="instruction",
            index=models.Index(
                fields=["event", "starts_at", "ends_at"], name="market_inst_event_i_4b62aa_idx"
            ),
        ),
    ]
