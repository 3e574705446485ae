"""A colleague fills in a short form, and a signatory signs it later (CLAIM-2)."""

from collections.abc import Mapping, Sequence
from datetime import datetime
from uuid import UUID

from claims.models import PreparedForm
from p232site.accounts.models import User
from p232site.accounts.queries import require_member
from p232site.audit.actions import trail
from p232site.core.changes import change
from p232site.core.london import london_date
from p232site.files.models import StoredFile
from p232site.jobs.actions.mail import queue_mail


@change
def prepare_form(
    *,
    party_id: int,
    address: str,
    title: str,
    answers: Mapping[str, str],
    files: Sequence[StoredFile] = (),
    by: User,
    now: datetime,
) -> PreparedForm:
    require_member(by, party_id)
    details = {"title": title, "answers": dict(answers), "saved_by": by, "saved_at": now}
    form, _ = PreparedForm.objects.update_or_create(
        party_id=party_id, address=address, defaults=details
    )
    form.files.set(files)
    key, signatories = f"sign:{form.pk}:{london_date(now)}", User.objects.signing_for(party_id)
    queue_mail("claims/form_ready_to_sign", to=signatories, key=key, context={"form": form})
    # The entry is about the user, since nobody outside the Party may know what is being prepared.
    trail.record("account.form_prepared", subject=by, by=by, at=now)
    return form


@change
def discard_prepared_form(*, form_id: UUID, by: User, now: datetime) -> None:
    for form in PreparedForm.objects.filter(pk=form_id):
        require_member(by, form.party_id)
        form.delete()
        trail.record("account.prepared_form_closed", subject=by, by=by, at=now)
