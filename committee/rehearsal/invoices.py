"""The rehearsal's invoices, written straight as PDF because laying out hundreds would be slow."""

from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from p232site.core.amounts import ZERO, format_money
from p232site.core.london import format_date

_LEFT, _RIGHT, _TOP = 56, 539, 770  # points on an A4 page
_FONTS = ("Helvetica", "Helvetica-Bold")


class Invoice(NamedTuple):
    """One page of a file, which supports one cost heading."""

    heading: str
    supplier: str
    items: Sequence[tuple[str, Decimal]]

    @property
    def total(self) -> Decimal:
        return sum((amount for _, amount in self.items), ZERO)


def invoices_pdf(invoices: Sequence[Invoice], *, customer: str, number: str, day: date) -> bytes:
    pages = [
        "\n".join(_drawing(invoice, customer, f"{number}/{page}", day))
        for page, invoice in enumerate(invoices, start=1)
    ]
    fonts = " ".join(
        f"/{name} << /Type /Font /Subtype /Type1 /BaseFont /{name} /Encoding /WinAnsiEncoding >>"
        for name in _FONTS
    )
    kids = range(3, 3 + 2 * len(pages), 2)
    objects = [
        "<< /Type /Catalog /Pages 2 0 R /Lang (en-GB) >>",
        f"<< /Type /Pages /Count {len(pages)} /Kids [{' '.join(f'{n} 0 R' for n in kids)}] "
        f"/MediaBox [0 0 595 842] /Resources << /Font << {fonts} >> >> >>",
    ]
    for kid, page_content in zip(kids, pages, strict=True):
        objects.append(f"<< /Type /Page /Parent 2 0 R /Contents {kid + 1} 0 R >>")
        objects.append(f"<< /Length {len(page_content)} >>\nstream\n{page_content}\nendstream")
    return _file(objects)


def _drawing(invoice: Invoice, customer: str, number: str, day: date) -> Iterator[str]:
    yield _text(invoice.supplier, _TOP, size=18, bold=True)
    yield _text("A rehearsal document: this supplier, customer and sale are not real.", _TOP - 20)
    yield _text(f"Invoice {number}", _TOP - 65, size=14, bold=True)
    yield _text(f"To: {customer}", _TOP - 87)
    yield _text(f"Date: {format_date(day)}", _TOP - 104)
    height = _TOP - 130
    rows = [*invoice.items, ("Total, before VAT", invoice.total)]
    for place, (words, amount) in enumerate(rows, start=1):
        figure, is_total = format_money(amount).replace("−", "-"), place == len(rows)
        # In Helvetica a digit or pound sign is 0.556 of the size wide, and a comma half that.
        width = 11 * sum(0.278 if sign in ",.-" else 0.556 for sign in figure)
        yield f"0.5 w {_LEFT} {height} m {_RIGHT} {height} l S"
        yield _text(words, height - 17, bold=is_total)
        yield _text(figure, height - 17, across=round(_RIGHT - width), bold=is_total)
        height -= 26


def _text(
    words: str, height: int, *, across: int = _LEFT, size: int = 11, bold: bool = False
) -> str:
    written = words.encode("cp1252", "replace").hex()
    return f"BT /{_FONTS[bold]} {size} Tf {across} {height} Td <{written}> Tj ET"


def _file(objects: Sequence[str]) -> bytes:
    """Number the objects, and add the table of their offsets that a PDF ends with."""
    body, table, count = "%PDF-1.4\n", "0000000000 65535 f \n", len(objects) + 1
    for number, content in enumerate(objects, start=1):
        table += f"{len(body):010} 00000 n \n"
        body += f"{number} 0 obj\n{content}\nendobj\n"
    trailer = f"trailer\n<< /Size {count} /Root 1 0 R >>\nstartxref\n{len(body)}\n%%EOF\n"
    return f"{body}xref\n0 {count}\n{table}{trailer}".encode("ascii")
