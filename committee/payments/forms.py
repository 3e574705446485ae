from collections.abc import Mapping, Sequence
from datetime import date
from typing import Any

from django import forms
from django.conf import settings

from committee.casework.models import FINAL_ENOUGH
from committee.payments.models import Shares
from p232site.core.forms import DateField, Form, RadioField, TextField
from p232site.core.london import format_date
from p232site.market.forms import MinuteForm
from p232site.market.rules.panel_minutes import Minute

_PANEL_FIELDS = ("due_on", "decided_on", "minute")


class PrepareForm(Form):
    told_on = DateField(
        label="Date the Funds Administration Agent will be told",
        help_text="Payment is due on the tenth Business Day after it (N6.9). A colleague must "
        "approve the instruction by this date.",
    )
    due_on = DateField(
        label="Payment date set by the Panel",
        help_text="Leave this and the next two empty unless the Panel has set another date.",
        required=False,
    )
    decided_on = DateField(label="Date of the Panel’s decision", required=False)
    minute = forms.CharField(label="Minute reference", max_length=100, required=False)

    def __init__(self, *, estimates: Mapping[date, date], **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self._days = {f"initial-{day}": day for day in estimates}
        for name, day in self._days.items():
            self.fields[name] = DateField(
                label=f"Initial Payment Date for {format_date(day)}",
                help_text="An estimate: the loaded Payment Calendar does not cover this day.",
                initial=estimates[day],
            )
        if estimates:
            self.fields["checked"] = forms.BooleanField(
                label="I have checked the estimates against the Payment Calendar",
                error_messages={"required": "Check the estimated dates, then tick the box."},
            )
        self.order_fields([*self._days, "checked"])

    def clean(self) -> None:
        given = [name for name in _PANEL_FIELDS if self.cleaned_data.get(name)]
        for name in _PANEL_FIELDS:
            if given and name not in given and name not in self.errors:
                self.add_error(name, "A date set by the Panel needs this too.")
        if not self.errors:
            self.cleaned_data["arguments"] = self._arguments()

    def _arguments(self) -> dict[str, Any]:
        data = self.cleaned_data
        minute = Minute(data["decided_on"], data["minute"])
        return {
            "told_on": data["told_on"],
            "confirmed_dates": {day: data[name] for name, day in self._days.items()},
            "set_by_panel": (data["due_on"], minute) if data["due_on"] else None,
        }


class PrepareRunForm(PrepareForm):
    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.fields["reason"] = TextField(
            rows=2,
            max_length=2000,
            label="Reason for a run with so few Parties",
            help_text=f"Needed only for fewer than {settings.P232_FEWEST_PARTIES}: each payer "
            "could work their awards out from its charge.",
            required=False,
        )


class GuardedForm(Form):
    """An approval, which asks for a reason if the disclosure guard has warned."""

    def __init__(self, *, needs_reason: bool, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        if needs_reason:
            self.fields["reason"] = TextField(
                rows=2,
                max_length=2000,
                label="Reason for sending it anyway",
                help_text="It is kept on record. No Party sees it.",
                required=False,  # The action asks for it, after any graver refusal.
            )

    def conditional_fields_to_show_as_required(self) -> list[str]:
        return ["reason"]


class ApproveRunForm(GuardedForm):
    fingerprint = forms.CharField(widget=forms.HiddenInput)


class CancelForm(Form):
    reason = TextField(label="Why is it cancelled?", rows=3, max_length=2000)


class RecallForm(CancelForm):
    recalled = forms.BooleanField(
        label="The Funds Administration Agent has confirmed that it will not be paid",
        error_messages={"required": "It has been sent, so recall it from the agent first."},
    )


class ReversalForm(Form):
    reason = TextField(
        label="How do you know that it has not been paid?",
        rows=3,
        max_length=2000,
        help_text="A colleague will read this before they confirm the reversal.",
    )


class PaidForm(Form):
    paid_on = DateField(
        label="Date of payment", help_text="As the Funds Administration Agent confirmed it."
    )


class PaidThoughCancelledForm(PaidForm):
    reason = TextField(
        label="How do you know that it has been paid?",
        rows=3,
        max_length=2000,
        help_text="A colleague will read this before they confirm it.",
    )


class PaidWhileHeldForm(PaidForm):
    despite_hold = forms.BooleanField(
        label="The Funds Administration Agent has paid it, although it is held",
        error_messages={"required": "Tick the box only if it has been paid. If not, cancel it."},
    )


class ResharingForm(MinuteForm):
    field_order = ["decision", "charged_on"]

    decision = RadioField(
        label="What has the Panel decided?",
        choices=[("instruct", "Instruct the difference"), ("leave", "Leave it as it was charged")],
        error_messages={"required": "Say what the Panel has decided."},
    )
    told_on = DateField(
        label="Date the Funds Administration Agent will be told",
        help_text="Only if it is instructed. A colleague must approve it by this date.",
        required=False,
    )
    fingerprint = forms.CharField(widget=forms.HiddenInput)

    def __init__(self, *, charged_on: Sequence[Shares], **kwargs: Any) -> None:
        super().__init__(**kwargs)
        if len(charged_on) > 1:
            self.fields["charged_on"] = forms.MultipleChoiceField(
                label="For the payments charged on",
                choices=[
                    (str(s.pk), f"{s} ({s.source}, {format_date(s.loaded_at)})") for s in charged_on
                ],
                initial=[str(each.pk) for each in charged_on],
                widget=forms.CheckboxSelectMultiple,
                error_messages={"required": "Tick the payments that the decision is about."},
            )
            self.order_fields(self.field_order)

    def clean(self) -> None:
        data = self.cleaned_data
        if data.get("decision") == "instruct" and data.get("told_on", True) is None:
            self.add_error("told_on", "Give the date on which the agent will be told.")


class FileForm(Form):
    file = forms.FileField(
        label="File", help_text="XLSX or CSV.", error_messages={"required": "Choose a file."}
    )


class SettlementFileForm(FileForm):
    settlement_run = RadioField(
        label="Settlement Run",
        help_text="Use the latest run that has been carried out (G1.2.1).",
        choices=FINAL_ENOUGH,
        error_messages={"required": "Say which Settlement Run the figures are from."},
    )


class DirectedSharesForm(FileForm):
    basis = RadioField(
        label="What has the Authority directed?",
        choices=Shares.Basis.choices[1:-1],
        initial=Shares.Basis.FUNDING_SHARES,
    )
    source = forms.CharField(
        label="The Authority’s direction",
        help_text="Its reference and date, and the month or Settlement Run of the figures.",
        max_length=200,
    )
