from typing import Any

from django.db import migrations

from p232site.audit import guard


def install(apps: Any, editor: Any) -> None:
    removal, installation = guard.statements(editor.connection.vendor)
    for statement in [*removal, *installation]:
        editor.execute(statement)


class Migration(migrations.Migration):
    dependencies = [("audit", "0001_initial")]
    operations = [migrations.RunPython(install)]
