"""The base of a page that takes a table: it is read and shown first, and loaded once confirmed."""

from collections.abc import Sequence
from datetime import timedelta
from decimal import Decimal
from functools import cached_property
from hashlib import sha256
from http import HTTPStatus
from typing import Any, Generic, NamedTuple, TypeVar

from django.contrib import messages
from django.core import signing
from django.core.cache import cache
from django.core.files import File
from django.core.files.base import ContentFile
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.template.defaultfilters import pluralize
from django.utils.crypto import get_random_string

from p232site.accounts.views import ActionView
from p232site.core.errors import Refused
from p232site.core.forms import Form
from p232site.core.rate_limits import seconds_to_wait
from p232site.files.actions.errands import start_errand
from p232site.files.actions.storage import keep_for_now, store_file
from p232site.files.documents.names import safe_name
from p232site.files.models import Errand, Scan, StoredFile
from p232site.files.tables import Document, limits, open_document
from p232site.files.views.errands import errand_of, progress_page
from p232site.files.views.replay import replay, replayed_file
from p232site.jobs.worker import heartbeat

_Form = TypeVar("_Form", bound=Form)

_Content = TypeVar("_Content")

_CHECK_LASTS = timedelta(days=1)
_DAILY_MEGABYTES = 5000
LARGE_BYTES = 8 * limits.MEGABYTE
_PACKING = 3  # about how much smaller a workbook is than its text


def _outcome_of(errand: Errand, request: HttpRequest) -> HttpResponse:
    if "next" not in errand.outcome:
        return progress_page(request, errand, errand.file.name if errand.file else "")
    for level, text in errand.outcome["messages"]:
        messages.add_message(request, level, text)
    return redirect(errand.outcome["next"])


def describe_additions(noun: str, *, new: int, given: int) -> str:
    sentence = f"{new:,} {noun}{pluralize(new)} would be recorded."
    if repeats := given - new:
        sentence += f" {repeats:,} {pluralize(repeats, 'is,are')} already on record, or repeated."
    return sentence


class Question(NamedTuple):
    """Something about the file that has to be answered before it can be loaded."""

    name: str
    label: str
    hint: str
    choices: Sequence[tuple[str, str]]
    answer: str


class Change(NamedTuple):
    """A sum before the file is loaded, and after."""

    label: str
    before: Decimal
    after: Decimal
    is_volume: bool = False


class _Check(NamedTuple):
    file: StoredFile
    digest: str  # of the effects that were shown


class TableUploadView(ActionView[_Form], Generic[_Form, _Content]):
    """Give `read`, `effects` and `load` in place of `perform`.

    Between the steps the file is in private storage. The check page names it in a token that is
    good only for the person and the address that sent it. That page has an address of its own, so
    that a browser can go back to it.
    """

    file_field = "file"
    button = "Check the file"
    confirm_button = "Load the file"
    checked: _Check | None = None

    def read(self, document: Document, data: dict[str, Any]) -> _Content:
        raise NotImplementedError

    def effects(self, content: _Content, data: dict[str, Any]) -> list[str]:
        """Say what loading would change, and change nothing."""
        raise NotImplementedError

    def load(self, content: _Content, data: dict[str, Any]) -> str:
        """Call the action, and return the address to go to next."""
        raise NotImplementedError

    def changes(self, content: _Content, data: dict[str, Any]) -> list[Change]:
        return []

    def questions(self, content: _Content) -> list[Question]:
        """Their answers come back in `request.POST`."""
        return []

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        form_page = super().get(request, *args, **kwargs)
        if form_page.status_code == HTTPStatus.OK and (errand := errand_of(request)):
            return _outcome_of(errand, request)
        if "check" not in request.GET or form_page.status_code != HTTPStatus.OK:
            return form_page
        if shown := cache.get(self._page_key(request.GET["check"])):
            return render(request, "files/check.html", {"view": self, **shown})
        messages.warning(request, "That check has expired. Choose the file again.")
        return redirect(request.path)

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        try:
            if "checked" in request.POST:
                self.checked = self._redeem(request.POST["checked"])
        except Refused as refusal:
            form = self.get_form()
            form.add_refusal(refusal)
            return self.form_invalid(form)
        return super().post(request, *args, **kwargs)

    def get_form_kwargs(self) -> dict[str, Any]:
        kwargs = super().get_form_kwargs()
        if self.checked:
            with self.checked.file.open() as kept:
                kwargs["files"] = {
                    self.file_field: ContentFile(kept.read(), self.checked.file.name)
                }
        return kwargs

    def form_valid(self, form: _Form) -> HttpResponse:
        data = form.cleaned_data
        file = data[self.file_field]
        try:
            if not (self.checked or replayed_file(self.request)):
                self._count_bytes(file.size)
            if self._is_for_worker(file):
                return self._hand_over(file)
            document = open_document(file, name=safe_name(file.name))
            content = self.read(document, data)
            effects = self.effects(content, data)
            changes, questions = self.changes(content, data), self.questions(content)
            digest = sha256(repr([effects, changes, questions]).encode()).hexdigest()
            waiting = not all(question.answer for question in questions)
            if self.checked and self.checked.digest == digest and not waiting:
                return redirect(self.load(content, data))
            kept = self._stored(file)
        except Refused as refusal:
            form.add_refusal(refusal)
            return self.form_invalid(form)
        shown = {
            "name": document.name,
            "preview": document.previews[-1],
            "effects": effects,
            "changes": changes,
            "questions": questions,
            "waiting": waiting,
            "overtaken": bool(self.checked) and not questions,
            "answers": [field.as_hidden() for field in form if field.name != self.file_field],
            "token": self._signer.sign_object([str(kept.pk), digest]),
        }
        page = get_random_string(16)
        cache.set(self._page_key(page), shown, _CHECK_LASTS.total_seconds())
        return redirect(f"{self.request.path}?check={page}")

    def _count_bytes(self, size: int) -> None:
        key, megabytes = f"tables:{self.user.pk}", size // limits.MEGABYTE + 1
        if seconds_to_wait(key, most=_DAILY_MEGABYTES, seconds=24 * 3600, cost=megabytes):
            raise Refused(f"One person may upload {_DAILY_MEGABYTES:,} MB of tables in a day.")

    def _is_for_worker(self, file: "File[bytes]") -> bool:
        """With the worker down it is read here, slowly, since a deadline may be near."""
        is_packed = not (file.name or "").lower().endswith((".csv", ".txt", ".tsv", ".json"))
        is_large = file.size * (_PACKING if is_packed else 1) > LARGE_BYTES
        is_first_time = replayed_file(self.request) is None
        return is_large and is_first_time and heartbeat.is_alive(heartbeat.WORKER, self.now)

    def _hand_over(self, file: "File[bytes]") -> HttpResponse:
        typed = self.request.POST.copy()
        typed.pop("csrfmiddlewaretoken", None)
        errand = start_errand(
            replay,
            {"typed": typed.urlencode(), "field": self.file_field},
            address=self.request.path,
            file=self._stored(file),
            by=self.user,
            now=self.now,
        )
        return redirect(errand)

    def _stored(self, file: "File[bytes]") -> StoredFile:
        kept = self.checked.file if self.checked else replayed_file(self.request)
        keep_for_now(kept := kept or store_file(file, name=file.name or "", now=self.now))
        return kept

    def _page_key(self, page: str) -> str:
        return f"upload-check:{self._signer.signature(page)}"

    @cached_property
    def _signer(self) -> signing.TimestampSigner:
        return signing.TimestampSigner(salt=f"p232.upload {self.user.pk} {self.request.path}")

    def _redeem(self, token: str) -> _Check:
        try:
            file_id, digest = self._signer.unsign_object(token, max_age=_CHECK_LASTS)
            file = StoredFile.objects.get(pk=file_id)
        except (signing.BadSignature, StoredFile.DoesNotExist) as error:
            raise Refused("That check has expired, or is not yours. Nothing was loaded.") from error
        # It is read but handed to nobody, so a scanner that is down need not hold up a claim.
        if file.scan == Scan.INFECTED:
            raise Refused(f"{file.name} cannot be loaded. {file.closed_because}")
        return _Check(file, digest)
