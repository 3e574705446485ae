from collections import Counter, defaultdict
from collections.abc import Iterator
from functools import cached_property
from typing import Any
from uuid import UUID

from django.db.models import Count, Q
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.template.defaultfilters import pluralize
from django.views.decorators.http import require_safe

from p232site.accounts.models import Role
from p232site.accounts.queries import require_role
from p232site.core.forms import FormT
from p232site.core.london import format_moment, london_date
from p232site.core.paging import page_of
from p232site.files.actions.uploads import SentTable, TablePlan
from p232site.files.views.downloads import table_download
from p232site.files.views.uploads import TableUploadView, describe_additions
from p232site.market import forms
from p232site.market.actions.instructions import (
    name_lead_party,
    record_instructions,
    remove_instruction,
    undo_instructions,
)
from p232site.market.actions.qualifying_periods import qualify
from p232site.market.documents import (
    INSTRUCTION_COLUMNS,
    read_instructions,
    warnings_about_lead_parties,
)
from p232site.market.models import Event, Instruction, InstructionBatch, Party
from p232site.market.queries.instructions import RECORDERS, NewInstruction, attribute, unrecorded
from p232site.market.queries.lead_parties import (
    Ownership,
    at_odds_with_register,
    linked_instructions,
)
from p232site.market.views.base import EventActionView, event_context


@require_safe
def instruction_list(request: HttpRequest, event_id: UUID) -> HttpResponse:
    context = event_context(request, event_id)
    search = request.GET.get("q", "").strip()
    found = Instruction.objects.filter(
        Q(bm_unit__code__icontains=search)
        | Q(lead_party__code__icontains=search)
        | Q(lead_party__in=Party.objects.called(search))
        | Q(reference__icontains=search),
        event_id=event_id,
    )
    rows = found.select_related("bm_unit", "lead_party").order_by(
        "bm_unit__code", "starts_at", "id"
    )
    changed_hands = context["event"].instructions.exclude(bm_unit__lead_party_changes=None)
    context |= {
        "page": page_of(request, rows),
        "batches": context["event"]
        .instruction_batches.select_related("recorded_by")
        .annotate(size=Count("instructions"))
        .filter(size__gt=0)
        .order_by("-recorded_at")[:10],
        "search": search,
        "disputed": list(at_odds_with_register(changed_hands.select_related("direction"))),
    }
    return render(request, "market/console/instructions.html", context)


@require_safe
def instruction_export(request: HttpRequest, event_id: UUID, ending: str) -> HttpResponse:
    """Download an event's instructions in the upload's layout, so that it serves as a template."""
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


def describe_parties(instructions: list[Instruction]) -> Iterator[str]:
    """Yield each Lead Party's count of instructions, then each unit's latest change of Party."""
    counts = Counter(each.lead_party_id for each in instructions)
    for party in Party.objects.filter(pk__in=counts):
        yield f"{party}: {counts[party.pk]:,} instruction{pluralize(counts[party.pk])}."
    for changes in Ownership({each.bm_unit_id for each in instructions}).changes.values():
        yield f"By the register, {changes[-1]}."


class RecordInstruction(EventActionView[forms.InstructionForm]):
    tab = "instructions"
    title = "Record an instruction"
    introduction = (
        "The Party that led each unit at the time will be able to claim for every Settlement "
        "Period that the instruction touches and counts for (G3.3.1C)."
    )
    button = "Record the instruction"

    def get_form_class(self) -> type[forms.InstructionForm]:
        is_secretariat = Role.SECRETARIAT in self.user.roles
        return forms.SecretariatInstructionForm if is_secretariat else forms.InstructionForm

    def perform(self, data: dict[str, Any]) -> str:
        units = data.pop("bm_units")
        added = record_instructions(
            event_id=self.event.pk,
            instructions=[NewInstruction(bm_unit=unit, **data) for unit in units],
            **self.acting,
        )
        return self.done(" ".join([describe_added(added, len(units)), *describe_parties(added)]))


def plan_instructions(sent: SentTable) -> TablePlan:
    require_role(sent.by, *RECORDERS)
    event = get_object_or_404(Event, pk=sent.arguments["event_id"])
    given = read_instructions(sent.document, sent.now)
    new = unrecorded(event, given)
    attribute(event, new)

    def load() -> str:
        added = record_instructions(event_id=event.pk, instructions=given, **sent.acting)
        return describe_added(added, len(given))

    count = describe_additions("instruction", new=len(new), given=len(given))
    warnings = [*_shortfalls(event, new), *warnings_about_lead_parties(sent.document, new)]
    return TablePlan([count, *describe_parties(new)], load, warnings=warnings)


def _shortfalls(event: Event, new: list[Instruction]) -> Iterator[str]:
    """Yield a warning for each reason why some of the instructions would not count in full."""
    by_reason = defaultdict(list)
    for each in new:
        qualify(each, event)
        if each.disqualification:
            by_reason[each.disqualification].append(each)
    for reason, alike in by_reason.items():
        named = "; ".join(
            f"{each.bm_unit} from {format_moment(each.starts_at)}" for each in alike[:5]
        )
        more = f"; and {len(alike) - 5:,} more" if alike[5:] else ""
        yield f"{len(alike):,} would not count in full: {named}{more}. {reason}"
    outside = (each for each in new if not each.qualifying_from)
    if any(_fits_if_month_first(each, event) for each in outside):
        yield "The dates seem to have the month first. Save them like 2026-03-27, and check again."


def _fits_if_month_first(instruction: Instruction, event: Event) -> bool:
    day = london_date(instruction.starts_at)
    if day.day > 12 or day.day == day.month:
        return False
    swapped = day.replace(month=day.day, day=day.month)
    first, last = london_date(event.starts_at), london_date(event.ends_at or event.starts_at)
    return first <= swapped <= last and not first <= day <= last


class UploadInstructions(TableUploadView[forms.TableForm], EventActionView[forms.TableForm]):
    form_class = forms.TableForm
    template_name = "market/console/instructions_upload.html"
    tab = "instructions"
    title = "Upload instructions"
    confirm_button = "Record the instructions"
    plan = staticmethod(plan_instructions)


class UndoInstructions(EventActionView[forms.ReasonForm]):
    form_class = forms.ReasonForm
    tab = "instructions"
    title = "Undo a set of instructions"
    button = "Remove these instructions"
    warning = True

    @cached_property
    def batch(self) -> InstructionBatch:
        return get_object_or_404(self.event.instruction_batches, pk=self.kwargs["batch_id"])

    @property
    def introduction(self) -> str:
        parties = list(self.batch.instructions.values_list("lead_party", flat=True))
        return (
            f"This removes the {len(parties):,} still on record of those {self.batch}. They are "
            f"to {len(set(parties)):,} Lead Part{pluralize(set(parties), 'y,ies')}.\n\nNobody can "
            "then claim on them, and any award that rests on them is held."
        )

    def perform(self, data: dict[str, Any]) -> str:
        count = undo_instructions(batch_id=self.batch.pk, **data, **self.acting)
        return self.done(f"{count:,} instruction{pluralize(count)} removed.")


class InstructionView(EventActionView[FormT]):
    tab = "instructions"

    @cached_property
    def instruction(self) -> Instruction:
        return get_object_or_404(self.event.instructions, pk=self.kwargs["instruction_id"])


class NameLeadParty(InstructionView[forms.LeadPartyForm]):
    form_class = forms.LeadPartyForm
    title = "Name the Lead Party"
    button = "Name this Party"

    @property
    def introduction(self) -> str:
        instruction, others = self.instruction, len(linked_instructions(self.instruction)) - 1
        text = (
            f"The instruction to {instruction}, from {format_moment(instruction.starts_at)}, is "
            f"{instruction.lead_party}'s. Only the Party that led the unit when it was given can "
            "claim on it (G3.3.1)."
        )
        if others:
            text += f" It shares periods with {others:,} more, which will go with it."
        return f"{text}\n\nAny award already made for these periods is held until it is reopened."

    def perform(self, data: dict[str, Any]) -> str:
        name_lead_party(instruction_id=self.instruction.pk, **data, **self.acting)
        return self.done(f"The instruction to {self.instruction.bm_unit} is {data['party']}'s.")


class RemoveInstruction(InstructionView[forms.ReasonForm]):
    form_class = forms.ReasonForm
    title = "Remove an instruction"
    button = "Remove the instruction"
    warning = True

    @property
    def introduction(self) -> str:
        return (
            f"The instruction to {self.instruction} starts on "
            f"{format_moment(self.instruction.starts_at)}. Remove it only if it was recorded in "
            "error: its Lead Party can no longer claim on it."
        )

    def perform(self, data: dict[str, Any]) -> str:
        remove_instruction(instruction_id=self.instruction.pk, **data, **self.acting)
        return self.done("The instruction is removed.")
