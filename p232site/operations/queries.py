"""Checking that the audit record, and every stored file, is as it was written."""

from dataclasses import dataclass, field
from operator import attrgetter

from p232site.audit import guard
from p232site.audit.models import Entry
from p232site.core.bulk import in_chunks
from p232site.core.digests import digest_of_file
from p232site.files.models import StoredFile


@dataclass(frozen=True)
class Head:
    """The newest audit entry's number and hash. A copy kept elsewhere shows any later tampering."""

    sequence: int = 0
    hash: str = ""

    def __str__(self) -> str:
        return f"{self.sequence}:{self.hash}"


@dataclass
class Report:
    problems: list[str] = field(default_factory=list)
    entries: int = 0
    files: int = 0
    head: Head = Head()


def verify(*kept: Head) -> Report:
    """Check the audit chain, the `kept` heads and every stored file, even while the service runs.

    No problem that it reports names a claim, a person or a file's name.
    """
    report = Report()
    # A file's row and its entry commit together, so the chain read next covers all of these.
    earlier_files = set(StoredFile.objects.values_list("pk", flat=True))
    digests, destroyed = _check_chain(report)
    for stored in StoredFile.objects.order_by("stored_at"):
        recorded = digests.pop(str(stored.pk), None)
        if str(stored.pk) not in destroyed and (recorded or stored.pk in earlier_files):
            report.files += 1
            problem = _problem_with(stored, recorded)
            if problem and not _has_just_gone(stored.pk, report):
                report.problems.append(f"File {stored.storage_key} {problem}.")
    lost = (key for key in digests if not _has_just_gone(key, report))
    report.problems += [f"The database no longer lists file {key}." for key in lost]
    for head in kept:
        if not Entry.objects.filter(sequence=head.sequence, hash=head.hash).exists():
            report.problems.append(
                f"Entry {head.sequence} is not the one that was kept: the record has been cut "
                "short or rewritten."
            )
    if not guard.is_installed():
        report.problems.append("The triggers that keep the record append-only have been removed.")
    return report


def _has_just_gone(file_id: object, report: Report) -> bool:
    """Return whether an audit entry made since the chain was read removes this file."""
    since = Entry.objects.filter(sequence__gt=report.head.sequence, subject_id=str(file_id))
    return since.filter(action__in=["file.removed", "file.destroyed"]).exists()


def _check_chain(report: Report) -> tuple[dict[str, str], set[str]]:
    """Check the chain. Return its SHA-256 for each stored file, and the ids of those destroyed."""
    digests, destroyed = {}, set()
    for entry in in_chunks(Entry.objects.all(), attrgetter("pk")):
        before, number = report.head, entry.sequence
        if number > before.sequence + 2:
            report.problems.append(f"Entries {before.sequence + 1} to {number - 1} are missing.")
        elif number == before.sequence + 2:
            report.problems.append(f"Entry {number - 1} is missing.")
        elif entry.previous_hash != before.hash:
            report.problems.append(f"Entry {number} does not follow from the one before it.")
        if entry.hash != entry.content_hash():
            report.problems.append(f"Entry {number} has been edited or moved.")
        elif entry.action == "file.stored":
            digests[entry.subject_id] = entry.details["sha256"]
        elif entry.action == "file.removed":
            digests.pop(entry.subject_id, None)
        elif entry.action == "file.destroyed":
            destroyed.add(entry.subject_id)
        report.entries += 1
        report.head = Head(number, entry.hash)
    return digests, destroyed


def _problem_with(stored: StoredFile, recorded: str | None) -> str | None:
    try:
        with stored.open() as content:
            digest = digest_of_file(content)
    except FileNotFoundError:
        return "is missing"
    except OSError as error:
        return f"cannot be read ({error.strerror})"
    if recorded is None:
        return "is not in the audit record"
    return None if digest == recorded == stored.sha256 else "has been altered"
