import django.db.models.deletion
from django.db import migrations, models

import p232site.core.fields


class Migration(migrations.Migration):
    dependencies = [
        ("claims", "0009_statement_days_and_amount"),
        ("outreach", "0001_initial"),
    ]

    operations = [
        migrations.AddField(
            model_name="paperclaim",
            name="amends",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="claims.claim",
            ),
        ),
        migrations.AddField(
            model_name="paperclaim",
            name="correction_reason",
            field=models.TextField(blank=True, help_text="For a lower figure (CLAIM-11)."),
        ),
        migrations.AddField(
            model_name="paperclaim",
            name="director",
            field=models.CharField(
                blank=True, help_text="If the scan has a statement.", max_length=200
            ),
        ),
        migrations.AddField(
            model_name="paperclaim",
            name="director_amount",
            field=p232site.core.fields.MoneyField(
                help_text="What the directors' statements add up to.", null=True
            ),
        ),
        migrations.AddField(
            model_name="paperclaim",
            name="on_behalf_of",
            field=models.CharField(blank=True, max_length=200),
        ),
        migrations.AddField(
            model_name="paperclaim",
            name="other_changes",
            field=models.TextField(blank=True, help_text="In the units' operation (G3.3.5(a))."),
        ),
    ]
