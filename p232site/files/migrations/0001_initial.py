import uuid

from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = []

    operations = [
        migrations.CreateModel(
            name="StoredFile",
            fields=[
                (
                    "id",
                    models.UUIDField(
                        default=uuid.uuid4, editable=False, primary_key=True, serialize=False
                    ),
                ),
                ("name", models.CharField(max_length=255)),
                ("size", models.BigIntegerField()),
                ("sha256", models.CharField(db_index=True, max_length=64)),
                ("stored_at", models.DateTimeField()),
                (
                    "scan",
                    models.CharField(
                        choices=[
                            ("not_needed", "Made by this service"),
                            ("waiting", "Not scanned"),
                            ("clean", "No virus found"),
                            ("infected", "Virus found"),
                        ],
                        default="not_needed",
                        max_length=10,
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
    ]
