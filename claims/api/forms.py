from typing import Any

from django import forms
from django.conf import settings
from django.db.models import QuerySet

from p232site.core.forms import Form, NumberField
from p232site.market.models import Party


class TokenForm(Form):
    party = forms.ModelChoiceField(Party.objects.none(), label="Party", empty_label=None)
    name = forms.CharField(
        label="What it is for", help_text="The name of the system that will use it.", max_length=100
    )

    def __init__(self, *args: Any, parties: QuerySet[Party], **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["party"].queryset = parties  # type: ignore[attr-defined]
        longest = settings.P232_TOKEN_DAYS
        self.fields["days"] = NumberField(
            label="Days until it expires",
            help_text=f"Up to {longest}.",
            initial=min(30, longest),
            places=0,
            min_value=1,
            max_value=longest,
        )
