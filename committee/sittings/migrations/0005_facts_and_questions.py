from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("sittings", "0004_event_scale"),
    ]

    operations = [
        migrations.AddField(
            model_name="motion",
            name="facts_seen",
            field=models.JSONField(default=dict, help_text="Digests of the facts it was put on."),
        ),
        migrations.AddField(
            model_name="motion",
            name="left_because",
            field=models.TextField(blank=True, help_text="Why it could not stay in its block."),
        ),
        migrations.AlterField(
            model_name="motion",
            name="state",
            field=models.CharField(
                choices=[
                    ("open", "Vote open"),
                    ("carried", "Carried"),
                    ("lost", "Not carried"),
                    ("changed", "Changed: votes void"),
                    ("withdrawn", "Withdrawn"),
                    ("lapsed", "Lapsed"),
                    ("taken_out", "Taken out of its block"),
                    ("left", "Left its block"),
                ],
                default="open",
                max_length=10,
            ),
        ),
    ]
