"""A table as a download."""

from collections.abc import Sequence

from django.http import Http404, HttpResponse
from django.utils.http import content_disposition_header

from p232site.files.tables.writing import Rows, csv_bytes, xlsx_bytes

FORMATS = {
    "csv": (csv_bytes, "text/csv; charset=utf-8"),
    "xlsx": (xlsx_bytes, "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"),
}


def table_download(filename: str, headings: Sequence[str], rows: Rows) -> HttpResponse:
    """CSV or XLSX, by the ending of `filename`. Any other ending is not found."""
    ending = filename.rpartition(".")[2]
    if ending not in FORMATS:
        raise Http404
    write, content_type = FORMATS[ending]
    headers = {
        "Content-Disposition": content_disposition_header(True, filename),
        "Cache-Control": "private, no-store",
    }
    return HttpResponse(write(headings, rows), content_type=content_type, headers=headers)
