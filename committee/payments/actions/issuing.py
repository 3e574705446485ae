"""Jobs that render the PDF of an approved instruction, run or resharing."""

from uuid import UUID

from django.utils import timezone

from committee.payments.documents import (
    calculation_context,
    charge_table,
    difference_table,
    instruction_csv,
    resharing_csv,
    run_csv,
)
from committee.payments.models import Payment, Resharing, Run
from committee.payments.queries.resharing import differences_from
from committee.payments.queries.runs import RunBook
from p232site.core.digests import digest_of
from p232site.files.actions.storage import store_file
from p232site.files.documents.pdf import Attachment, render_pdf


def issue_instruction(payment_id: UUID | str) -> None:
    """Render and store the PDF of an approved instruction. Safe to repeat."""
    unissued = Payment.objects.filter(pk=payment_id, document=None)
    if (payment := unissued.first()) is None:
        return
    entries = Attachment(f"{payment}.csv", instruction_csv(payment), "The entries to be settled")
    context = calculation_context(payment) | charge_table(payment)
    pdf = render_pdf("payments/instruction_pdf.html", context, attachments=[entries])
    unissued.update(document=store_file(pdf, name=f"{payment}.pdf", now=timezone.now()))


def issue_run(run_id: UUID | str) -> None:
    """Render and store the PDF of an approved run. Safe to repeat."""
    unissued = Run.objects.filter(pk=run_id, document=None)
    if (run := unissued.first()) is None:
        return
    book = RunBook(run)
    entries = Attachment(f"{run}.csv", content := run_csv(book), "The entries to be settled")
    context = {"run": run, "book": book, "sha256": digest_of(content)}
    pdf = render_pdf("payments/run_pdf.html", context, attachments=[entries])
    unissued.update(document=store_file(pdf, name=f"{run}.pdf", now=timezone.now()))


def issue_resharing(resharing_id: UUID | str) -> None:
    """Render and store the PDF of an approved resharing. Safe to repeat."""
    unissued = Resharing.objects.filter(pk=resharing_id, document=None)
    if (resharing := unissued.first()) is None:
        return
    content = resharing_csv(resharing)
    entries = Attachment(f"{resharing}.csv", content, "The entries to be settled")
    context = difference_table(differences_from(resharing.moves))
    context |= {"resharing": resharing, "sha256": digest_of(content)}
    pdf = render_pdf("payments/resharing_pdf.html", context, attachments=[entries])
    unissued.update(document=store_file(pdf, name=f"{resharing}.pdf", now=timezone.now()))
