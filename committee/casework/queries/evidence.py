"""The files that members judge a claim by, and searching what they say."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import reduce
from operator import or_
from typing import NamedTuple
from uuid import UUID

from django.db.models import Q, QuerySet

from claims.models import Appeal, Claim, Evidence, InformationRequest
from claims.queries.cover import cover_of, supports_of
from claims.rules.cover import HeadingCover
from committee.casework.models import Note
from p232site.core.london import format_date
from p232site.files.models import Preview, PreviewPage, StoredFile
from p232site.files.readers.amounts import amount_key, amount_sought, places_of_amounts

MOST_FOUND = 50

_AROUND = 50  # characters shown on each side of what was found


def judged_files() -> QuerySet[StoredFile]:
    """Return the files that `exhibits_of` gives for any lodged claim."""
    judged = Q(pk__in=Evidence.objects.filter(claim__in=Claim.objects.lodged()).values("file"))
    judged |= Q(pk__in=InformationRequest.objects.values("files"))
    judged |= Q(pk__in=Appeal.objects.values("files"))
    return StoredFile.objects.filter(judged | Q(pk__in=Note.objects.values("file")))


@dataclass(frozen=True)
class Exhibit:
    """A file on a claim, with how it came to be there."""

    file: StoredFile
    description: str
    supports: Sequence[tuple[str, Decimal | None]] = ()

    @property
    def preview(self) -> Preview | None:
        return None if self.file.closed_because else getattr(self.file, "preview", None)

    @property
    def page_count(self) -> int:
        return self.preview.page_count if self.preview else 0

    @property
    def problem(self) -> str:
        """Why some or all of it is not shown, or "" if all of it is."""
        if self.preview is None:
            return self.file.closed_because or "Its preview is still being made."
        if self.preview.problem and self.page_count:
            return f"The preview stops at page {self.page_count}. {self.preview.problem}"
        return self.preview.problem

    @property
    def unsearched_because(self) -> str:
        """Why a search can miss something in it, or "" if none can."""
        blank = self.preview.pages_without_text if self.preview else 0
        if not blank:
            return self.problem
        where = "" if blank == self.page_count else f" on {blank} of its {self.page_count} pages"
        return f"It has no text to search{where}, as with a scan. {self.problem}".strip()


def exhibits_of(claim: Claim) -> dict[UUID, Exhibit]:
    """Return the claim's evidence, answers, appeals and advice, in that order, by each file's key.

    Documents that the committee has admitted are part of the evidence.
    """
    exhibits = {
        item.file_id: Exhibit(item.file, item.description, supports_of(item, claim))
        for item in claim.evidence.select_related("file__preview")
    }
    sources = {
        "With an answer on": claim.requests.values_list("files", "answered_at"),
        "With an appeal on": claim.appeals.values_list("files", "made_at"),
        "With a private note or advice on": claim.notes.values_list("file", "written_at"),
    }
    others = {
        key: f"{source} {format_date(at)}"
        for source, rows in sources.items()
        for key, at in rows
        if key and at and key not in exhibits
    }
    files = StoredFile.objects.select_related("preview").in_bulk(others)
    return exhibits | {key: Exhibit(files[key], words) for key, words in others.items()}


class Piece(NamedTuple):
    text: str
    is_match: bool


class Search:
    """What someone typed, as an amount if it is one, or else as a phrase in any case."""

    def __init__(self, typed: str) -> None:
        self.typed = " ".join(typed.split())[:100]
        self.amount = amount_sought(self.typed)
        self._phrase = r"\s+".join(map(re.escape, self.typed.split()))

    def pages_among(self, exhibits: Iterable[Exhibit]) -> QuerySet[PreviewPage]:
        if self.amount is None:
            return _pages_of(exhibits).filter(text__iregex=self._phrase)
        return _pages_of(exhibits).filter(amounts__contains=amount_key(self.amount))

    def places_in(self, text: str, *, in_cells: bool = False) -> list[tuple[int, int]]:
        if self.amount is not None:
            amounts = places_of_amounts(text, in_cells=in_cells)
            return [place for amount, place in amounts if amount == self.amount]
        return [m.span() for m in re.finditer(self._phrase, text, re.IGNORECASE) if self.typed]

    def marked(self, text: str, *, in_cells: bool = False) -> list[Piece]:
        """Split the text into the pieces that match and those between them."""
        pieces, done = [], 0
        for start, end in self.places_in(text, in_cells=in_cells):
            if start >= done:
                pieces += [Piece(text[done:start], False), Piece(text[start:end], True)]
                done = end
        return [*pieces, Piece(text[done:], False)]

    def extract_from(self, page: PreviewPage) -> list[Piece]:
        """Return the first match on the page with the words around it, or nothing."""
        text = page.text
        for start, end in self.places_in(text, in_cells=page.kind == page.Kind.TABLE)[:1]:
            before, after = text[max(0, start - _AROUND) : start], text[end : end + _AROUND]
            # Drop any word that was cut, since half of a number would read as another.
            if start > _AROUND:
                before = re.sub(r"^\S*", "…", before)
            if end + _AROUND < len(text):
                after = re.sub(r"\S*\Z", "…", after, count=1)
            return [Piece(before, False), Piece(text[start:end], True), Piece(after, False)]
        return []


class Hit(NamedTuple):
    file: StoredFile
    page: int
    extract: list[Piece]


def hits_for(search: Search, exhibits: dict[UUID, Exhibit]) -> tuple[list[Hit], int]:
    """Return the first pages that match, in the order of the files, and how many match in all."""
    order = {key: place for place, key in enumerate(exhibits)}
    found = search.pages_among(exhibits.values()).values_list("preview", "number", "pk")
    keys = [key for *_, key in sorted(found, key=lambda row: (order[row[0]], row[1]))]
    pages = PreviewPage.objects.in_bulk(keys[:MOST_FOUND])
    hits = [
        Hit(exhibits[page.preview_id].file, page.number, search.extract_from(page))
        for key in keys[:MOST_FOUND]
        if (page := pages.get(key))
    ]
    return hits, len(keys)


class Place(NamedTuple):
    file_id: UUID
    page: int


class HeadingEvidence(NamedTuple):
    """A heading's cover, with the page where each amount first appears, or None if on none."""

    cover: HeadingCover
    claimed_at: Place | None
    files: list[tuple[Exhibit, Decimal | None, Place | None]]


def evidence_by_heading(claim: Claim, exhibits: dict[UUID, Exhibit]) -> list[HeadingEvidence]:
    """Return each heading's files, and look for its claimed amount in those before the others."""
    headings = cover_of(claim).headings
    sought = {each.claimed for each in headings} | {f.amount for h in headings for f in h.files}
    pages = _first_pages({amount for amount in sought if amount}, exhibits.values())

    def first(amount: Decimal | None, files: Iterable[UUID]) -> Place | None:
        key = amount_key(amount) if amount else ""
        return next((Place(f, pages[key, f]) for f in files if (key, f) in pages), None)

    return [
        HeadingEvidence(
            heading,
            first(heading.claimed, [*(each.file_id for each in heading.files), *exhibits]),
            [
                (exhibits[each.file_id], each.amount, first(each.amount, [each.file_id]))
                for each in heading.files
                if each.file_id in exhibits
            ],
        )
        for heading in headings
    ]


def _first_pages(amounts: set[Decimal], exhibits: Iterable[Exhibit]) -> dict[tuple[str, UUID], int]:
    """Return the first page on which each amount appears in each file, by `amount_key` and file."""
    keys = {amount_key(amount) for amount in amounts}
    pages = _pages_of(exhibits if keys else ())
    # SQLite refuses a query with many hundreds of conditions, so with that many, read every page.
    if len(keys) <= 100:
        pages = pages.filter(reduce(or_, (Q(amounts__contains=key) for key in keys), Q()))
    first: dict[tuple[str, UUID], int] = {}
    for file_id, number, held in pages.values_list("preview", "number", "amounts"):
        for key in keys.intersection(f" {each} " for each in held.split()):
            first.setdefault((key, file_id), number)
    return first


def _pages_of(exhibits: Iterable[Exhibit]) -> QuerySet[PreviewPage]:
    """Select the pages that have text, leaving out every file that is closed."""
    pages = PreviewPage.objects.filter(preview__in=[e.file.pk for e in exhibits if e.preview])
    return pages.exclude(kind=PreviewPage.Kind.NOTE).order_by("number")
