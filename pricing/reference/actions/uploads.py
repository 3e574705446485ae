"""Uploading and fetching reference data. `check_or_load` checks and loads it, like any upload."""

import time
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from datetime import date, datetime
from functools import partial
from uuid import UUID

from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from django.utils import timezone

from p232site.accounts.models import Role, User
from p232site.accounts.queries import require_role
from p232site.audit.actions import trail
from p232site.core.changes import change, changing
from p232site.core.errors import Refused
from p232site.files.actions.background import saving_refusal
from p232site.files.actions.storage import store_file
from p232site.files.actions.uploads import ALREADY_LOADED, STALE, Steps, check_or_load
from p232site.files.models import StoredFile
from p232site.files.models import UploadState as State
from p232site.jobs.actions import queue
from p232site.market.models import Event
from pricing.reference.actions.loading import finish_loading, write_volumes
from pricing.reference.actions.staging import Overtaken, require_latest
from pricing.reference.documents import insights
from pricing.reference.documents.load_reports import EXAMPLES, Report
from pricing.reference.documents.planned import Planned
from pricing.reference.models import Upload, UploadedFile
from pricing.reference.readers import Kind, Reading, read_file
from pricing.reference.readers.reading import BY_UNIT

AT_ONCE_BYTES = 1_000_000

_ENTRIES = {
    State.CHECKING: "reference.kinds_given",
    State.LOADING: "reference.confirmed",
    State.DISCARDED: "reference.discarded",
}


def start_upload(
    *, files: Sequence[StoredFile], by: User, now: datetime, told: Kind | None = None
) -> Upload:
    others = f" and {len(files) - 1} more" if len(files) > 1 else ""
    with changing():
        upload = _start(files[0].name + others, by, now)
        UploadedFile.objects.bulk_create(
            UploadedFile(upload=upload, file=file, told=told or "") for file in files
        )
        # Queued even when it is also run below, in case this process dies first.
        queue.enqueue(check, upload.pk)
    if not _is_large(upload):
        check(upload.pk)
    return upload


@change
def start_fetch(*, kind: Kind, first: date, last: date, by: User, now: datetime) -> Upload:
    fetch = insights.Fetch(kind, first, last)
    fetch.check(now)
    upload = _start(str(fetch), by, now)
    queue.enqueue(fetch_and_check, upload.pk, kind.value, str(first), str(last))
    return upload


@change
def start_volume_fetch(*, event_id: UUID, by: User, now: datetime) -> Upload:
    event = get_object_or_404(Event, pk=event_id)
    insights.fetches_for(event, BY_UNIT, now)[0].check(now)
    upload = _start(f"Volumes from Insights for {event}", by, now)
    queue.enqueue(fetch_volumes_and_check, upload.pk, event.pk)
    return upload


def set_file_kinds(*, upload_id: UUID, kinds: Mapping[int, Kind], by: User, now: datetime) -> None:
    """Record what kind of data each file holds, by its position, and check the upload again."""
    with changing():
        upload = _set_state(upload_id, State.CHECKING, by, now)
        for place, file in enumerate(upload.files.all()):
            file.told = kinds.get(place, file.told)
            file.save()
        queue.enqueue(check, upload.pk)
    if not _is_large(upload):
        check(upload.pk)


def confirm_upload(
    *, upload_id: UUID, replace_settled: bool, by: User, now: datetime, seen: str = ""
) -> None:
    """Load an upload, unless its preview is out of date, in which case it waits with a warning.

    `seen` is the `preview_digest` that the user was shown. Without it, the latest is confirmed.
    """
    require_role(by, Role.SECRETARIAT)
    with changing():
        waiting = _in_state(upload_id, State.READY)
        if seen and any(each.preview_digest != seen for each in waiting):
            waiting.update(problems=[STALE])
            return
        upload = _set_state(upload_id, State.LOADING, by, now, replace_settled=replace_settled)
        if upload.guessed:
            raise Refused("First say what each file holds.")
        queue.enqueue(load, upload.pk, by.pk)
    if not _is_large(upload):
        load(upload.pk, by.pk)


@change
def discard_upload(*, upload_id: UUID, by: User, now: datetime) -> None:
    _set_state(upload_id, State.DISCARDED, by, now)


def _start(title: str, by: User, now: datetime) -> Upload:
    require_role(by, Role.SECRETARIAT)
    upload = Upload.objects.create(title=title, started_by=by, started_at=now)
    trail.record("reference.offered", subject=upload, by=by, at=now, title=title)
    return upload


def _set_state(upload_id: UUID, state: State, by: User, now: datetime, **choices: bool) -> Upload:
    """Put an upload that is waiting for confirmation into `state`. Refuse any other upload."""
    require_role(by, Role.SECRETARIAT)
    if not _in_state(upload_id, State.READY).update(
        state=state, progress="", problems=[], **choices
    ):
        if _in_state(upload_id, State.LOADED).exists():
            raise Refused(ALREADY_LOADED)
        raise Refused("These files are no longer waiting for you to confirm.")
    upload = Upload.objects.get(pk=upload_id)
    trail.record(_ENTRIES[state], subject=upload, by=by, at=now, **choices)
    return upload


def _is_large(upload: Upload) -> bool:
    return sum(upload.files.values_list("file__size", flat=True)) > AT_ONCE_BYTES


def _in_state(upload_id: UUID | str, state: str) -> QuerySet[Upload]:
    """Select an upload only while it is in `state`, so that a job run twice acts only once."""
    return Upload.objects.filter(pk=upload_id, state=state)


# The jobs that the worker runs.


def fetch_and_check(upload_id: str, kind: str, first: str, last: str) -> None:
    fetch = insights.Fetch(Kind(kind), date.fromisoformat(first), date.fromisoformat(last))
    _fetch_and_check(upload_id, lambda: [fetch])


def fetch_volumes_and_check(upload_id: str, event_id: str) -> None:
    if event := Event.objects.filter(pk=event_id).first():
        _fetch_and_check(upload_id, partial(insights.fetches_for, event, BY_UNIT, timezone.now()))


def _fetch_and_check(upload_id: str, fetches: Callable[[], list[insights.Fetch]]) -> None:
    pending = _in_state(upload_id, State.CHECKING)
    unfetched, files = pending.filter(files=None), list[StoredFile]()

    def keep(name: str, content: bytes) -> None:
        files.append(store_file(content, name=name, now=timezone.now()))

    if unfetched.exists():
        with saving_refusal(pending.update):
            empty = insights.run_all(fetches(), keep, _progress_reporter(pending))
            with changing():
                if upload := unfetched.first():
                    UploadedFile.objects.bulk_create(
                        UploadedFile(upload=upload, file=file) for file in files
                    )
                    title = files[0].name if len(files) == 1 else upload.title
                    pending.update(title=title, problems=empty)
    check(upload_id)


def check(upload_id: UUID | str) -> None:
    if upload := (pending := _in_state(upload_id, State.CHECKING)).first():
        check_or_load(partial(_prepare, upload, by=None), None, pending.update)


def load(upload_id: UUID | str, user_id: UUID | str) -> None:
    while upload := (pending := _in_state(upload_id, State.LOADING)).first():
        by = User.objects.get(pk=user_id)
        with suppress(Overtaken):
            check_or_load(partial(_prepare, upload, by), upload.reports, pending.update)
            return


def _preview(planned: Planned) -> list[Report]:
    reports = []
    for plan in planned.plans():
        reports.append(planned.report_on(plan))
        if max(plan.count("revised"), plan.count("held")) > EXAMPLES:
            reports[-1]["records_version"] = planned.version_of(plan)
    return reports


def _prepare(upload: Upload, by: User | None) -> Steps:
    """Do all that needs no lock. `by` is the person who has confirmed the upload, if anyone has."""
    say = _progress_reporter(_in_state(upload.pk, upload.state))
    readings = _read(upload, say)
    say("Comparing with what is already loaded.")
    shown = Planned(readings)
    if by is None:
        return partial(_preview, shown), list
    if shown.volume_plans and (changed := _preview(shown)) != upload.reports:
        return lambda: changed, list
    planned = Planned(readings, replace_settled=True) if upload.replace_settled else shown
    if shown.volume_plans:
        require_latest(shown.after)
    total = sum(len(plan.reading.values) for plan in planned.volume_plans)
    say("Saving.")
    written = write_volumes(
        planned,
        by=by,
        now=timezone.now(),
        progress=lambda rows: say(f"Saving: {rows:,} of {total:,} volumes so far."),
    )
    return partial(_preview, shown), lambda: finish_loading(
        planned, written, by=by, now=timezone.now()
    )


def _read(upload: Upload, say: Callable[[str], None]) -> list[Reading]:
    def count(name: str, rows: int) -> None:
        say(f"Reading {name}: {rows:,} rows so far.")

    readings, problems = [], list[str]()
    for each in upload.files.select_related("file"):
        stored, told = each.file, Kind(each.told) if each.told else None
        try:
            with stored.open() as content:
                progress = partial(count, stored.name)
                readings.append(read_file(content, name=stored.name, progress=progress, told=told))
        except Refused as refusal:
            problems += refusal.problems
    if problems:
        raise Refused(*problems)
    return readings


def _progress_reporter(pending: QuerySet[Upload]) -> Callable[[str], None]:
    """Return a function that saves progress: each new step, and counts at most once a second."""
    said, said_at = "", 0.0

    def say(progress: str) -> None:
        nonlocal said, said_at
        if progress[:7] != said[:7] or time.monotonic() > said_at + 1:
            said, said_at = progress, time.monotonic()
            pending.update(progress=progress)

    return say
