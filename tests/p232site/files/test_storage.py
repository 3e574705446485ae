import hashlib

from django.utils import timezone

from p232site.files.storage import download, store_file


def test_a_stored_file_comes_back_whole_and_only_as_an_attachment(db):
    stored = store_file(b"<script>", name="C:\\logs\\a\u202e\r\n.html", now=timezone.now())
    response = download(stored)
    assert stored.sha256 == hashlib.sha256(b"<script>").hexdigest()
    assert response["Content-Disposition"] == 'attachment; filename="a.html"'
    assert response["Content-Type"] == "application/octet-stream"
    assert response.getvalue() == b"<script>"
