"""Settings, URLs, the `p232` command, and what every app stands on."""

from p232site.former import importer

importer.install()
