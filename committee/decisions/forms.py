from typing import Any

from django import forms

from committee.casework.forms.base import CaseForm
from committee.decisions.models import PASSAGES
from p232site.core.forms import TextField


def passage_label(passage: str) -> str:
    return PASSAGES.get(passage) or f"Reason for {passage.replace('_', ' ')}"


class RewordingForm(CaseForm):
    slip = TextField(
        rows=2,
        max_length=1000,
        label="What was wrong?",
        help_text="The Lead Party will read this at the top of the new notice.",
        error_messages={"required": "Say what was wrong."},
    )

    def __init__(self, *args: Any, words: dict[str, str], **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for name, text in words.items():
            self.fields[name] = TextField(label=passage_label(name), initial=text)
        self.order_fields(list(words))


class AgreementForm(CaseForm):
    rewording_id = forms.UUIDField(widget=forms.HiddenInput)
