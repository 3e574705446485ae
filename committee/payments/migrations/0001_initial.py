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
        ("decisions", "0001_initial"),
        ("files", "0001_initial"),
        ("market", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Shares",
            fields=[
                (
                    "id",
                    models.UUIDField(
                        default=uuid.uuid4, editable=False, primary_key=True, serialize=False
                    ),
                ),
                ("number", models.PositiveIntegerField(help_text="Counts the event's uploads.")),
                (
                    "basis",
                    models.CharField(
                        choices=[
                            (
                                "credited_energy",
                                "Credited energy in offtaking Trading Units (G3.3.7)",
                            ),
                            ("funding_shares", "Funding shares"),
                            ("residual_cashflow", "Party Daily Reallocation Proportions (G1.3)"),
                            ("other", "Other shares that the Authority has directed"),
                        ],
                        max_length=20,
                    ),
                ),
                (
                    "source",
                    models.CharField(
                        help_text="The Settlement Run, or the direction.", max_length=200
                    ),
                ),
                ("file_name", models.CharField(max_length=255)),
                ("figures", models.JSONField(help_text="Each Party's volume or share, as text.")),
                ("names", models.JSONField(help_text="Those Parties that were in the register.")),
                ("loaded_at", models.DateTimeField()),
                (
                    "event",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="shares",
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
        migrations.CreateModel(
            name="Payment",
            fields=[
                (
                    "id",
                    models.UUIDField(
                        default=uuid.uuid4, editable=False, primary_key=True, serialize=False
                    ),
                ),
                ("number", models.PositiveIntegerField(help_text="Within its claim.")),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("prepared", "Awaiting approval"),
                            ("approved", "Approved"),
                            ("paid", "Paid"),
                            ("cancelled", "Cancelled"),
                        ],
                        default="prepared",
                        max_length=10,
                    ),
                ),
                (
                    "told_on",
                    models.DateField(
                        help_text="When the Funds Administration Agent is to be told."
                    ),
                ),
                ("due_on", models.DateField(verbose_name="Due")),
                (
                    "panel_minute",
                    models.CharField(blank=True, help_text="If it set the date.", max_length=200),
                ),
                (
                    "payment_dates",
                    models.JSONField(help_text="Each Settlement Day's Initial Payment Date."),
                ),
                (
                    "confirmed_days",
                    models.JSONField(help_text="Those that the Payment Calendar did not cover."),
                ),
                ("rates", models.JSONField(help_text="Bank Rate as it was then known.")),
                ("year_days", models.PositiveSmallIntegerField()),
                (
                    "principal",
                    p232site.core.fields.MoneyField(
                        help_text="The award, less what was already instructed."
                    ),
                ),
                ("interest", p232site.core.fields.MoneyField()),
                (
                    "amount",
                    p232site.core.fields.MoneyField(
                        help_text="To the Lead Party or, if negative, from it."
                    ),
                ),
                (
                    "charges",
                    models.JSONField(help_text="Each Party's share of the amount, as text."),
                ),
                ("prepared_at", models.DateTimeField()),
                ("approved_at", models.DateTimeField(null=True)),
                ("cancellation", models.TextField(blank=True, help_text="The reason.")),
                ("paid_on", models.DateField(null=True, verbose_name="Paid")),
                (
                    "final_rates",
                    models.JSONField(
                        default=list, help_text="Bank Rate as known once it was paid."
                    ),
                ),
                (
                    "shortfall",
                    p232site.core.fields.MoneyField(
                        default=Decimal("0"),
                        help_text="Interest still due at the true date and rates.",
                    ),
                ),
                (
                    "approved_by",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "claim",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="payments",
                        to="claims.claim",
                    ),
                ),
                (
                    "decision",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="payments",
                        to="decisions.decision",
                    ),
                ),
                (
                    "document",
                    models.OneToOneField(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="files.storedfile",
                    ),
                ),
                (
                    "prepared_by",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "previous",
                    models.ForeignKey(
                        help_text="The last one paid.",
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="payments.payment",
                    ),
                ),
                (
                    "shares",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="payments",
                        to="payments.shares",
                    ),
                ),
            ],
            options={
                "ordering": ["number"],
                "constraints": [
                    models.UniqueConstraint(
                        fields=("claim", "number"), name="one_payment_a_number"
                    ),
                    models.UniqueConstraint(
                        condition=models.Q(("status__in", ["prepared", "approved"])),
                        fields=("claim",),
                        name="one_open_payment_a_claim",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("approved_by", models.F("prepared_by")), _negated=True),
                        name="payment_approved_by_another",
                    ),
                ],
            },
        ),
    ]
