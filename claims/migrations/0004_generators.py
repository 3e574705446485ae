from django.db import migrations
from django.db.migrations.state import StateApps


def give_each_statement_its_generator(apps: StateApps, schema_editor: object) -> None:
    generators = apps.get_model("claims", "Generator").objects
    for claim in apps.get_model("claims", "Claim").objects.exclude(director_amount=None):
        generators.create(
            claim=claim,
            director=claim.director,
            amount=claim.director_amount,
            statement=claim.evidence.filter(kind="directors_statement").first(),
        )


class Migration(migrations.Migration):
    dependencies = [("claims", "0003_amending_and_messages")]

    operations = [
        migrations.RunPython(give_each_statement_its_generator, migrations.RunPython.noop)
    ]
