import uuid

import django.db.models.deletion
import django_fsm
from django.conf import settings
from django.db import migrations, models

import p232site.core.fields


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("files", "0001_initial"),
        ("market", "0001_initial"),
        ("schedules", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Claim",
            fields=[
                (
                    "id",
                    models.UUIDField(
                        default=uuid.uuid4, editable=False, primary_key=True, serialize=False
                    ),
                ),
                ("reference", models.CharField(max_length=14, unique=True)),
                (
                    "kind",
                    models.CharField(
                        choices=[("BS", "Black Start"), ("FS", "Fuel Security")], max_length=2
                    ),
                ),
                (
                    "stage",
                    models.CharField(
                        choices=[
                            ("anticipation", "Anticipation"),
                            ("interim", "Interim"),
                            ("final", "Final"),
                        ],
                        default="final",
                        max_length=12,
                    ),
                ),
                (
                    "state",
                    django_fsm.FSMField(
                        choices=[
                            ("draft", "Draft"),
                            ("lodged", "Lodged"),
                            ("extension_requested", "Extension requested"),
                            ("under_review", "Under review"),
                            ("determined", "Determined"),
                            ("invalid", "Invalid"),
                            ("withdrawn", "Withdrawn"),
                        ],
                        default="draft",
                        max_length=50,
                        protected=True,
                    ),
                ),
                ("created_at", models.DateTimeField()),
                (
                    "edits",
                    models.JSONField(
                        default=dict, help_text="The latest save of each part of the draft."
                    ),
                ),
                ("on_behalf_of", models.CharField(blank=True, max_length=200)),
                ("statement", models.TextField(blank=True)),
                (
                    "other_changes",
                    models.TextField(blank=True, help_text="In the units' operation (G3.3.5(a))."),
                ),
                (
                    "costs_to",
                    models.DateField(help_text="The day that an interim claim runs to.", null=True),
                ),
                (
                    "director",
                    models.CharField(
                        blank=True, help_text="The Generator's (G5.4.1).", max_length=200
                    ),
                ),
                (
                    "director_amount",
                    p232site.core.fields.MoneyField(
                        help_text="As the director's statement gives it.", null=True
                    ),
                ),
                (
                    "wants_evidence_time",
                    models.BooleanField(default=False, help_text="The box of REQ 2.17."),
                ),
                ("lodged_at", models.DateTimeField(null=True)),
                (
                    "position",
                    models.PositiveIntegerField(help_text="In its series, as lodged.", null=True),
                ),
                (
                    "signature",
                    models.CharField(
                        blank=True, help_text="SHA-256 of what was signed.", max_length=64
                    ),
                ),
                (
                    "amount_claimed",
                    p232site.core.fields.MoneyField(
                        help_text="The total sought. Never below zero.", null=True
                    ),
                ),
                ("state_changed_at", models.DateTimeField()),
                ("withdrawal_reason", models.TextField(blank=True)),
                (
                    "created_by",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "direction",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="claims",
                        to="market.direction",
                    ),
                ),
                (
                    "event",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="claims",
                        to="market.event",
                    ),
                ),
                (
                    "party",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="claims",
                        to="market.party",
                    ),
                ),
                (
                    "receipt",
                    models.OneToOneField(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="files.storedfile",
                    ),
                ),
                (
                    "replaced_by",
                    models.ForeignKey(
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="replaces",
                        to="claims.claim",
                    ),
                ),
                (
                    "schedule",
                    models.OneToOneField(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="claim",
                        to="schedules.schedule",
                    ),
                ),
                (
                    "signed_by",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "withdrawn_by",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "ordering": ["-created_at"],
            },
            bases=(django_fsm.ConcurrentTransitionMixin, models.Model),
        ),
        migrations.CreateModel(
            name="Appeal",
            fields=[
                (
                    "id",
                    models.UUIDField(
                        default=uuid.uuid4, editable=False, primary_key=True, serialize=False
                    ),
                ),
                ("grounds", models.TextField()),
                (
                    "amount_sought",
                    p232site.core.fields.MoneyField(help_text="No more than was first sought."),
                ),
                ("made_at", models.DateTimeField()),
                ("decided_at", models.DateTimeField(null=True)),
                ("reopened", models.BooleanField(default=False)),
                (
                    "decision_reasons",
                    models.TextField(blank=True, help_text="The Party reads these."),
                ),
                (
                    "files",
                    models.ManyToManyField(
                        help_text="The new evidence.", related_name="+", to="files.storedfile"
                    ),
                ),
                (
                    "signed_by",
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
                        related_name="appeals",
                        to="claims.claim",
                    ),
                ),
            ],
            options={
                "ordering": ["made_at"],
            },
        ),
        migrations.CreateModel(
            name="ClaimAccess",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("starts_at", models.DateTimeField()),
                (
                    "ends_at",
                    models.DateTimeField(
                        help_text="When the appointment behind it ends.", null=True
                    ),
                ),
                (
                    "claim",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="access",
                        to="claims.claim",
                    ),
                ),
                (
                    "user",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="claim_access",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Evidence",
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
                            ("supporting", "Supporting evidence"),
                            ("directors_statement", "Director’s statement"),
                            ("later", "Supplied after lodging"),
                        ],
                        default="supporting",
                        max_length=20,
                    ),
                ),
                ("description", models.CharField(max_length=300)),
                ("added_at", models.DateTimeField()),
                (
                    "added_by",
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
                        related_name="evidence",
                        to="claims.claim",
                    ),
                ),
                (
                    "file",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="files.storedfile",
                    ),
                ),
            ],
            options={
                "ordering": ["added_at", "id"],
            },
        ),
        migrations.CreateModel(
            name="ExceptionalCost",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "heading",
                    models.CharField(
                        choices=[
                            ("fuel", "Fuel"),
                            ("insurance", "Insurance"),
                            ("financing", "Financing"),
                            ("overhead", "Overhead"),
                            ("maintenance", "Maintenance"),
                            ("emissions", "Emissions"),
                            ("damages", "Damages"),
                            ("industry_charges", "Industry charges"),
                            ("other", "Other costs"),
                        ],
                        max_length=16,
                    ),
                ),
                (
                    "anticipation",
                    p232site.core.fields.MoneyField(
                        help_text="From the direction until the Security Period began."
                    ),
                ),
                ("security_period", p232site.core.fields.MoneyField()),
                (
                    "claim",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="costs",
                        to="claims.claim",
                    ),
                ),
            ],
            options={
                "ordering": ["id"],
            },
        ),
        migrations.CreateModel(
            name="Extension",
            fields=[
                (
                    "id",
                    models.UUIDField(
                        default=uuid.uuid4, editable=False, primary_key=True, serialize=False
                    ),
                ),
                (
                    "stage",
                    models.CharField(
                        choices=[
                            ("anticipation", "Anticipation"),
                            ("interim", "Interim"),
                            ("final", "Final"),
                        ],
                        default="final",
                        max_length=12,
                    ),
                ),
                ("until", models.DateField()),
                ("reasons", models.TextField(help_text="Every Party that it covers reads these.")),
                ("unasked", models.BooleanField()),
                ("granted_at", models.DateTimeField()),
                (
                    "direction",
                    models.ForeignKey(
                        help_text="Empty for them all.",
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="market.direction",
                    ),
                ),
                (
                    "event",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="extensions",
                        to="market.event",
                    ),
                ),
                (
                    "party",
                    models.ForeignKey(
                        help_text="Empty for all Parties.",
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="market.party",
                    ),
                ),
            ],
            options={
                "ordering": ["granted_at"],
            },
        ),
        migrations.CreateModel(
            name="ExtensionRequest",
            fields=[
                (
                    "id",
                    models.UUIDField(
                        default=uuid.uuid4, editable=False, primary_key=True, serialize=False
                    ),
                ),
                (
                    "stage",
                    models.CharField(
                        choices=[
                            ("anticipation", "Anticipation"),
                            ("interim", "Interim"),
                            ("final", "Final"),
                        ],
                        default="final",
                        max_length=12,
                    ),
                ),
                ("until", models.DateField(help_text="The day asked for.")),
                ("reasons", models.TextField()),
                ("requested_at", models.DateTimeField()),
                ("decided_at", models.DateTimeField(null=True)),
                (
                    "granted_until",
                    models.DateField(help_text="Empty if it was refused.", null=True),
                ),
                (
                    "decision_reasons",
                    models.TextField(blank=True, help_text="The Party reads these."),
                ),
                (
                    "claim",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="extension_requests",
                        to="claims.claim",
                    ),
                ),
                (
                    "direction",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="market.direction",
                    ),
                ),
                (
                    "event",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="extension_requests",
                        to="market.event",
                    ),
                ),
                (
                    "party",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="extension_requests",
                        to="market.party",
                    ),
                ),
                (
                    "signed_by",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "ordering": ["requested_at"],
            },
        ),
        migrations.CreateModel(
            name="InformationRequest",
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
                            ("information", "Request for information"),
                            ("auditor", "Request for an auditor’s statement"),
                        ],
                        max_length=12,
                    ),
                ),
                (
                    "addressee",
                    models.CharField(
                        choices=[
                            ("party", "Lead Party"),
                            ("system_operator", "System Operator"),
                            ("distributor", "Distributor"),
                        ],
                        max_length=16,
                    ),
                ),
                ("question", models.TextField()),
                ("due_on", models.DateField()),
                ("asked_at", models.DateTimeField()),
                ("cancelled_at", models.DateTimeField(null=True)),
                ("answer", models.TextField(blank=True)),
                ("answered_at", models.DateTimeField(null=True)),
                (
                    "answered_by",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "asked_by",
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
                        related_name="requests",
                        to="claims.claim",
                    ),
                ),
                ("files", models.ManyToManyField(related_name="+", to="files.storedfile")),
                (
                    "respondent",
                    models.ForeignKey(
                        help_text="Which distributor's person. There are several, and none sees another's.",
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "ordering": ["asked_at"],
            },
        ),
        migrations.CreateModel(
            name="NotifiedDeadline",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "stage",
                    models.CharField(
                        choices=[
                            ("anticipation", "Anticipation"),
                            ("interim", "Interim"),
                            ("final", "Final"),
                        ],
                        max_length=12,
                    ),
                ),
                ("day", models.DateField()),
                (
                    "event",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="market.event",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Outcome",
            fields=[
                (
                    "id",
                    models.UUIDField(
                        default=uuid.uuid4, editable=False, primary_key=True, serialize=False
                    ),
                ),
                (
                    "award",
                    p232site.core.fields.MoneyField(
                        help_text="Before interest. Empty if it was ruled invalid.", null=True
                    ),
                ),
                (
                    "earlier_awards",
                    p232site.core.fields.MoneyField(
                        default=0, help_text="Taken off a Fuel Security claim (G5.3.2)."
                    ),
                ),
                ("decided_at", models.DateTimeField()),
                (
                    "issued_at",
                    models.DateTimeField(
                        help_text="The Party sees nothing before this.", null=True
                    ),
                ),
                (
                    "claim",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="outcomes",
                        to="claims.claim",
                    ),
                ),
                (
                    "notice",
                    models.OneToOneField(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="files.storedfile",
                    ),
                ),
                (
                    "replaces",
                    models.OneToOneField(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="replaced_by",
                        to="claims.outcome",
                    ),
                ),
            ],
            options={
                "ordering": ["decided_at"],
            },
        ),
        migrations.CreateModel(
            name="SignedCopy",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("content", models.JSONField()),
                (
                    "claim",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="signed_copy",
                        to="claims.claim",
                    ),
                ),
            ],
        ),
        migrations.AddIndex(
            model_name="claim",
            index=models.Index(
                fields=["state", "state_changed_at", "reference"],
                name="claims_clai_state_8eb800_idx",
            ),
        ),
        migrations.AddIndex(
            model_name="claim",
            index=models.Index(
                fields=["-state", "state_changed_at", "reference"],
                name="claims_clai_state_4cbead_idx",
            ),
        ),
        migrations.AddIndex(
            model_name="claim",
            index=models.Index(fields=["lodged_at"], name="claims_clai_lodged__8d706d_idx"),
        ),
        migrations.AddIndex(
            model_name="claimaccess",
            index=models.Index(fields=["user", "claim"], name="claims_clai_user_id_31daa2_idx"),
        ),
        migrations.AddConstraint(
            model_name="exceptionalcost",
            constraint=models.UniqueConstraint(fields=("claim", "heading"), name="one_a_heading"),
        ),
        migrations.AddConstraint(
            model_name="notifieddeadline",
            constraint=models.UniqueConstraint(fields=("event", "stage"), name="one_day_a_stage"),
        ),
    ]
