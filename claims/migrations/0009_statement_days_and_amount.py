from django.db import migrations, models

import p232site.core.fields


class Migration(migrations.Migration):
    dependencies = [
        ("claims", "0008_volume_sources"),
    ]

    operations = [
        migrations.AddField(
            model_name="generator",
            name="first_day",
            field=models.DateField(help_text="Of its costs. Empty for the claim's own.", null=True),
        ),
        migrations.AddField(
            model_name="generator",
            name="last_day",
            field=models.DateField(help_text="Of its costs. Empty for the claim's own.", null=True),
        ),
        migrations.AddField(
            model_name="generator",
            name="signed_for",
            field=p232site.core.fields.MoneyField(
                help_text="The amount when its statement was enclosed.", null=True
            ),
        ),
    ]
