import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("files", "0004_background_requests"),
    ]

    operations = [
        migrations.CreateModel(
            name="Preview",
            fields=[
                (
                    "file",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        primary_key=True,
                        serialize=False,
                        to="files.storedfile",
                    ),
                ),
                ("page_count", models.PositiveIntegerField()),
                ("pages_without_text", models.PositiveIntegerField()),
                (
                    "problem",
                    models.CharField(blank=True, help_text="Why it stops short.", max_length=300),
                ),
            ],
        ),
        migrations.CreateModel(
            name="PreviewPage",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("number", models.PositiveIntegerField()),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("picture", "Picture"),
                            ("table", "Table"),
                            ("text", "Text"),
                            ("note", "Note"),
                        ],
                        max_length=7,
                    ),
                ),
                (
                    "label",
                    models.CharField(
                        blank=True, help_text="Its sheet or enclosed file.", max_length=300
                    ),
                ),
                (
                    "picture",
                    models.PositiveIntegerField(
                        help_text="The number in its `picture_key`.", null=True
                    ),
                ),
                (
                    "amounts",
                    models.TextField(help_text="Each amount in the text, without its punctuation."),
                ),
                (
                    "text",
                    models.TextField(blank=True, help_text="A table has a tab between its cells."),
                ),
                (
                    "preview",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="pages",
                        to="files.preview",
                    ),
                ),
            ],
            options={
                "constraints": [
                    models.UniqueConstraint(fields=("preview", "number"), name="one_of_a_page")
                ],
            },
        ),
    ]
