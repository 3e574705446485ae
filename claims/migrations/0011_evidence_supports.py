from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("claims", "0010_statements_and_invalid_interims"),
    ]

    operations = [
        migrations.AddField(
            model_name="evidence",
            name="supports",
            field=models.JSONField(
                default=dict,
                help_text="Each heading that it supports, with an amount as text or null.",
            ),
        ),
    ]
