"""Check-then-confirm uploads. Every kind, small or large, goes through `check_or_load`."""

import json
from collections.abc import Callable, Sequence
from dataclasses import asdict
from datetime import datetime
from decimal import Decimal
from functools import partial
from typing import Any, NamedTuple, cast

from django.db import transaction
from django.utils.module_loading import import_string

from p232site.accounts.models import User
from p232site.core.changes import changing
from p232site.core.digests import digest_of_repr
from p232site.core.errors import Refused
from p232site.files.actions.background import Save, finish, saving_refusal
from p232site.files.models import BackgroundRequest, Scan, StoredFile, UploadState
from p232site.files.tables import Document, open_document

STALE = "The records have changed since this was checked. Look again, then confirm."
ALREADY_LOADED = "This has been loaded already. It was not loaded again."

# Two functions: one returns what the check page shows, the other loads and says what it did.
Steps = tuple[Callable[[], Any], Callable[[], Any]]


def check_or_load(read: Callable[[], Steps], confirmed: Any, save: Save) -> None:
    """Read an upload and save its preview, or load it if that preview is the one `confirmed`.

    `save` must store the result only while the upload is pending, and say whether it did, so that
    a job that runs twice loads once.
    """
    with saving_refusal(save):
        preview, load = read()
        if confirmed is None:
            save(state=UploadState.READY, reports=preview())
            return
        with changing():
            if (reports := preview()) != confirmed:
                save(state=UploadState.READY, reports=reports, problems=[STALE])
            elif not save(state=UploadState.LOADED, reports=load()):
                transaction.set_rollback(True)


class SentTable(NamedTuple):
    file: StoredFile
    document: Document
    arguments: dict[str, Any]  # from the page's URL, its form, and the answers to questions
    by: User
    now: datetime

    @property
    def acting(self) -> dict[str, Any]:
        """The `by` and `now` arguments that every action takes."""
        return {"by": self.by, "now": self.now}


class Question(NamedTuple):
    """Something about the file that has to be answered before it can be loaded."""

    name: str
    label: str
    hint: str
    choices: Sequence[tuple[str, str]]
    answer: str


class Change(NamedTuple):
    """A total before the file is loaded, and after."""

    label: str
    before: Decimal
    after: Decimal
    is_volume: bool = False


class TablePlan(NamedTuple):
    effects: list[str]  # sentences that say what loading would change
    load: Callable[[], str]  # calls the action, and returns a message for the user
    changes: Sequence[Change] = ()
    questions: Sequence[Question] = ()
    # Reads the version of the records that loading would overwrite. It is called again under the
    # write lock, so a change is noticed even if it leaves `effects` and `changes` the same.
    version: Callable[[], object] = lambda: None
    warnings: Sequence[str] = ()  # signs that the file is wrong, though it can be loaded


Planner = Callable[[SentTable], TablePlan]


def process_table(work: BackgroundRequest, plan: Planner | None = None) -> None:
    """Check or load a table. In the worker, `plan` is found by its dotted path."""
    read = partial(_read_table, work, plan or import_string(work.arguments["plan"]))
    check_or_load(read, work.arguments.get("confirmed"), partial(finish, work))


def process_table_at_once(work: BackgroundRequest, plan: Planner) -> BackgroundRequest:
    """Process a table in the web request. If it is refused, delete `work` and raise."""
    process_table(work, plan)
    if work.outcome["state"] == UploadState.REFUSED:
        work.delete()
        raise Refused(*work.outcome["problems"])
    return work


def is_loaded_already(work: BackgroundRequest) -> bool:
    """Whether this upload has been loaded. All its checks and confirmations share one file."""
    same_upload = BackgroundRequest.objects.filter(file=work.file_id)
    return same_upload.filter(outcome__state=UploadState.LOADED).exists()


def _read_table(work: BackgroundRequest, make_plan: Planner) -> Steps:
    file = cast(StoredFile, work.file)
    # Do not wait for a virus scan: nobody downloads this file, and a deadline may be near.
    if file.scan == Scan.INFECTED:
        raise Refused(f"{file.name} cannot be loaded. {file.closed_because}")
    with file.open() as content:
        document = open_document(content, name=file.name)
    plan = make_plan(SentTable(file, document, work.arguments, work.owner, work.asked_at))
    preview = document.previews[-1]
    shown = {
        # As pairs, because PostgreSQL does not keep the order of a JSON object's keys.
        "preview": asdict(preview) | {"headings": list(preview.headings.items())},
        "effects": plan.effects,
        "warnings": plan.warnings,
        "changes": plan.changes,
        "questions": [each._asdict() for each in plan.questions],
        "waiting": not all(each.answer for each in plan.questions),
    }

    def current_preview() -> Any:
        if is_loaded_already(work):
            raise Refused(ALREADY_LOADED)
        version = {"records_version": digest_of_repr(plan.version())}
        return json.loads(json.dumps(shown | version, default=str))

    return current_preview, plan.load
