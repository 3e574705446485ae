"""Sending a table to a page that shows it before it is loaded."""

import re
from html import unescape

from django.core.files.uploadedfile import SimpleUploadedFile

_HIDDEN = re.compile(r'<input type="hidden" name="([^"]+)"(?: value="([^"]*)")?')


def check_file(client, url, content, name="table.csv", field="file", **answers):
    return client.post(url, {field: SimpleUploadedFile(name, content), **answers}, follow=True)


def confirmation(page):
    """What the check page's button sends."""
    return {name: unescape(value) for name, value in _HIDDEN.findall(page.text)}


def load_file(client, url, content, name="table.csv", field="file", **answers):
    """The page after confirming, or the one that refused the file."""
    page = check_file(client, url, content, name, field, **answers)
    sent = confirmation(page)
    return client.post(url, sent, follow=True) if "checked" in sent else page
