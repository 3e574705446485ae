"""Settings, URLs, the `p232` command, and the apps that every other package depends on."""

from p232site.former import importer

importer.install()
