from functools import cached_property
from typing import Any
from uuid import UUID

from django.db.models import Q
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.template.defaultfilters import pluralize
from django.views.decorators.http import require_safe

from p232site.core.london import format_moment
from p232site.core.paging import page_of
from p232site.files.exports import table_download
from p232site.files.tables import Document
from p232site.files.uploading import TableUploadView, describe_additions
from p232site.market import forms
from p232site.market.instructions import (
    NewInstruction,
    not_on_record,
    record_instructions,
    remove_instruction,
)
from p232site.market.models import Event, Instruction
from p232site.market.uploads import INSTRUCTION_COLUMNS, read_instructions
from p232site.market.views.base import EventActionView, event_context


@require_safe
def instruction_list(request: HttpRequest, event_id: UUID) -> HttpResponse:
    context = event_context(request, event_id)
    search = request.GET.get("q", "").strip()
    found = Instruction.objects.filter(
        Q(bm_unit__code__icontains=search)
        | Q(lead_party__code__icontains=search)
        | Q(lead_party__name__icontains=search)
        | Q(reference__icontains=search),
        event_id=event_id,
    )
    rows = found.select_related("bm_unit", "lead_party").order_by(
        "bm_unit__code", "starts_at", "id"
    )
    context |= {"page": page_of(request, rows), "search": search}
    return render(request, "market/console/instructions.html", context)


@require_safe
def instruction_export(request: HttpRequest, event_id: UUID, ending: str) -> HttpResponse:
    """In the layout of an upload, so that it is also the template for one."""
    instructions = get_object_or_404(Event, pk=event_id).instructions.order_by("bm_unit__code")
    rows = instructions.values_list(
        *("bm_unit__code", "basis", "starts_at", "ends_at", "reference", "text"),
        *("lead_party__code", "qualifying_from", "qualifying_until", "disqualification"),
    )
    headings = [column.name for column in INSTRUCTION_COLUMNS]
    headings += ["Lead Party", "Counts from", "Counts until", "Why some does not count"]
    return table_download(f"instructions.{ending}", headings, rows)


def describe_added(added: list[Instruction], given: int) -> str:
    message = f"{len(added):,} instruction{pluralize(len(added))} recorded."
    if repeats := given - len(added):
        message += f" {repeats:,} {pluralize(repeats, 'was,were')} already on record."
    if marked := sum(bool(instruction.disqualification) for instruction in added):
        message += f" {marked:,} {pluralize(marked, 'does,do')} not count in full: see why below."
    return message


class RecordInstruction(EventActionView[forms.InstructionForm]):
    form_class = forms.InstructionForm
    tab = "instructions"
    title = "Record an instruction"
    introduction = (
        "Each unit's Lead Party will be able to claim for every Settlement Period that the "
        "instruction touches and counts for (G3.3.1C)."
    )
    button = "Record the instruction"

    def perform(self, data: dict[str, Any]) -> str:
        units = data.pop("bm_units")
        added = record_instructions(
            event_id=self.event.pk,
            instructions=[NewInstruction(bm_unit=unit, **data) for unit in units],
            by=self.user,
            now=self.now,
        )
        return self.done(describe_added(added, len(units)))


class UploadInstructions(
    TableUploadView[forms.TableForm, list[NewInstruction]], EventActionView[forms.TableForm]
):
    form_class = forms.TableForm
    template_name = "market/console/instructions_upload.html"
    tab = "instructions"
    title = "Upload instructions"
    confirm_button = "Record the instructions"

    def read(self, document: Document, data: dict[str, Any]) -> list[NewInstruction]:
        return read_instructions(document, self.now)

    def effects(self, content: list[NewInstruction], data: dict[str, Any]) -> list[str]:
        new = len(not_on_record(self.event, content))
        return [describe_additions("instruction", new=new, given=len(content))]

    def load(self, content: list[NewInstruction], data: dict[str, Any]) -> str:
        added = record_instructions(
            event_id=self.event.pk, instructions=content, by=self.user, now=self.now
        )
        return self.done(describe_added(added, len(content)))


class RemoveInstruction(EventActionView[forms.ReasonForm]):
    form_class = forms.ReasonForm
    tab = "instructions"
    title = "Remove an instruction"
    button = "Remove the instruction"
    warning = True

    @cached_property
    def instruction(self) -> Instruction:
        return get_object_or_404(self.event.instructions, pk=self.kwargs["instruction_id"])

    @property
    def introduction(self) -> str:
        return (
            f"The instruction to {self.instruction} starts on "
            f"{format_moment(self.instruction.starts_at)}. Remove it only if it was recorded in "
            "error: its Lead Party can no longer claim on it."
        )

    def perform(self, data: dict[str, Any]) -> str:
        remove_instruction(instruction_id=self.instruction.pk, **data, by=self.user, now=self.now)
        return self.done("The instruction is removed.")
