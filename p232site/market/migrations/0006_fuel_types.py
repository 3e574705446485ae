from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("market", "0005_hand_overs")]

    operations = [
        migrations.AddField(
            model_name="bmunit",
            name="registered_fuel_type",
            field=models.CharField(blank=True, default="", max_length=30),
        ),
        migrations.AddField(
            model_name="bmunit",
            name="entered_fuel_type",
            field=models.CharField(
                blank=True,
                default="",
                help_text="The secretariat's. No load changes it.",
                max_length=30,
            ),
        ),
    ]
