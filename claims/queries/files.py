"""The files that people have sent about claims, and the limits on them."""

from typing import Any

from django.conf import settings
from django.db.models import Q, QuerySet, Sum

from claims.models import (
    Addressee,
    Appeal,
    Claim,
    Evidence,
    InformationRequest,
    Message,
    PreparedForm,
)
from p232site.core.errors import Refused
from p232site.files.models import StoredFile

_GIGABYTE = 2**30


def files_of(claims: QuerySet[Claim], messages: Q | None = None) -> QuerySet[StoredFile]:
    """Return every file sent about these claims, and any sent with the further `messages`."""
    on_claims = Q(claim__in=claims.values("pk"))
    owners: list[QuerySet[Any]] = [
        InformationRequest.objects.filter(on_claims),
        Appeal.objects.filter(on_claims),
        Message.objects.filter(on_claims | messages if messages else on_claims),
    ]
    sent = Q(pk__in=Evidence.objects.filter(on_claims).values("file"))
    for records in owners:
        sent |= Q(pk__in=records.values("files"))
    return StoredFile.objects.filter(sent)


def require_storage_quota(party_id: int, new_bytes: int) -> None:
    prepared = PreparedForm.objects.filter(party=party_id).values("files")
    sent = files_of(Claim.objects.filter(party=party_id), Q(party=party_id))
    held = (sent | StoredFile.objects.filter(pk__in=prepared)).filter(destroyed_at=None)
    held_bytes = held.aggregate(all=Sum("size"))["all"] or 0
    if held_bytes + new_bytes > settings.P232_PARTY_GB * _GIGABYTE:
        raise Refused(
            f"One Party may keep {settings.P232_PARTY_GB} GB of files here, and this would pass "
            "that. Remove some from a draft, or ask the secretariat to raise the limit."
        )


def require_file_count_limit(claim: Claim, new_files: int = 0) -> None:
    """Count every file that the Party has sent about the claim, admitted or not, and `new_files`.

    What others send does not use up the Party's allowance.
    """
    sent = (
        Q(pk__in=claim.messages.filter(from_secretariat=False).values("files"))
        | Q(pk__in=claim.requests.filter(addressee=Addressee.PARTY).values("files"))
        | Q(pk__in=claim.appeals.values("files"))
    )
    further = StoredFile.objects.filter(sent).exclude(pk__in=claim.evidence.values("file"))
    if claim.evidence.count() + further.count() + new_files > settings.P232_CLAIM_FILES:
        raise Refused(
            f"A claim may have {settings.P232_CLAIM_FILES:,} files. Put some in a ZIP archive."
        )
