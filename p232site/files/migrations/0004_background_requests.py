from django.db import migrations


class Migration(migrations.Migration):
    dependencies = [("files", "0003_retention_and_errands")]

    operations = [migrations.RenameModel("Errand", "BackgroundRequest")]
