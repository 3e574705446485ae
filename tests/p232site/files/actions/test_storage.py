import hashlib

import pytest
from django.core.files.storage import default_storage
from django.db import OperationalError
from django.utils import timezone

from p232site.files.actions.storage import store_file
from p232site.files.views.downloads import download


def test_a_stored_file_comes_back_whole_and_only_as_an_attachment(db):
    stored = store_file(b"<script>", name="C:\\logs\\a\u202e\r\n.html", now=timezone.now())
    response = download(stored)
    assert stored.sha256 == hashlib.sha256(b"<script>").hexdigest()
    assert response["Content-Disposition"] == 'attachment; filename="a.html"'
    assert response["Content-Type"] == "application/octet-stream"
    assert response.getvalue() == b"<script>"


@pytest.mark.parametrize("was_committed", [False, True])
def test_when_the_database_fails_the_bytes_stay_only_if_their_row_did(
    db, monkeypatch, was_committed
):
    def fail(stored):
        keys.append(stored.storage_key)
        if was_committed:
            stored.save()
        raise OperationalError

    keys = []
    monkeypatch.setattr("p232site.files.actions.storage._register", fail)
    with pytest.raises(OperationalError):
        store_file(b"Invoice", name="invoice.txt", now=timezone.now())
    assert default_storage.exists(*keys) == was_committed
