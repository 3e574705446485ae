"""Sending a stored file, or a table, as an attachment."""

from collections.abc import Callable, Sequence

from django.core.exceptions import PermissionDenied
from django.http import FileResponse, Http404, HttpResponse
from django.utils.http import content_disposition_header

from p232site.files.models import StoredFile
from p232site.files.tables.writing import Rows, csv_bytes, xlsx_bytes

FORMATS: dict[str, tuple[Callable[[Sequence[str], Rows], bytes], str]] = {
    "csv": (csv_bytes, "text/csv; charset=utf-8"),
    "xlsx": (xlsx_bytes, "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"),
}


def table_download(filename: str, headings: Sequence[str], rows: Rows) -> HttpResponse:
    """Send a table as CSV or XLSX, by the ending of `filename`. Any other ending is a 404."""
    ending = filename.rpartition(".")[2]
    if ending not in FORMATS:
        raise Http404
    return made_download(filename, FORMATS[ending][0](headings, rows), FORMATS[ending][1])


def made_download(filename: str, content: bytes, content_type: str) -> HttpResponse:
    """Send bytes that were made for this request, and are not stored, as an attachment."""
    headers = {
        "Content-Disposition": content_disposition_header(True, filename),
        "Cache-Control": "private, no-store",
    }
    return HttpResponse(content, content_type=content_type, headers=headers)


def download(stored: StoredFile) -> FileResponse:
    """Send a stored file as an attachment: a browser must never render an upload."""
    if stored.closed_because:
        raise PermissionDenied(f"{stored.name} cannot be opened. {stored.closed_because}")
    response = FileResponse(
        stored.open(),
        as_attachment=True,
        filename=stored.name,
        content_type="application/octet-stream",
    )
    response["Cache-Control"] = "private, no-store"
    return response
