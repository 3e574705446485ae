"""Tagged, archival PDFs from templates that extend `pdf/base.html`."""

import zlib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from io import BytesIO
from typing import Any

from django.conf import settings
from django.template.loader import render_to_string

from p232site.core.context import site
from p232site.core.typed import typed_text


@dataclass(frozen=True)
class Attachment:
    """Data carried inside a PDF. Long tables go here: a thousand printed rows take seconds."""

    name: str
    content: bytes
    description: str


def render_pdf(
    template: str, context: Mapping[str, object], *, attachments: Iterable[Attachment] = ()
) -> bytes:
    # Import late: WeasyPrint needs the system's Pango, and nothing else should fail without it.
    import weasyprint
    from weasyprint.urls import URLFetcher

    # By default WeasyPrint would read any local file or URL that a document named.
    fetcher = URLFetcher(allowed_protocols=["data"])
    stylesheet = (settings.P232_ASSETS_DIR / "static/css/pdf.css").read_text(encoding="utf-8")
    html = typed_text(render_to_string(template, {**site(), **context}))
    pdf: bytes = weasyprint.HTML(string=html, url_fetcher=fetcher).write_pdf(
        stylesheets=[weasyprint.CSS(string=stylesheet, url_fetcher=fetcher)],
        attachments=[
            weasyprint.Attachment(
                file_obj=BytesIO(attachment.content),
                name=attachment.name,
                description=attachment.description,
                relationship="Data",
            )
            for attachment in attachments
        ],
        pdf_variant="pdf/a-3a",
        finisher=_compress_attachments,
    )
    return pdf


def _compress_attachments(document: object, pdf: Any) -> None:
    """Compress attachments lightly. WeasyPrint's level takes a second longer to save only 6%."""
    for part in pdf.objects:
        if getattr(part, "extra", {}).get("Type") == "/EmbeddedFile" and part.compress:
            part.stream, part.compress = [zlib.compress(b"\n".join(part.stream), 3)], False
            part.extra["Filter"] = "/FlateDecode"
