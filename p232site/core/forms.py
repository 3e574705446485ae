"""The base form, and fields that accept values as people type them."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from copy import copy
from datetime import date, datetime
from decimal import Decimal
from typing import Any, TypeVar

from django import forms
from django.core.exceptions import ValidationError
from tbxforms.helper import FormHelper

from p232site.core.amounts import MONEY_PLACES, PRICE_PLACES, VOLUME_PLACES, round_half_away
from p232site.core.errors import Refused
from p232site.core.london import LONDON, london_instant
from p232site.core.typed import NIL, typed_date, typed_number, typed_text, typed_time


class Form(forms.Form):
    """The base form, rendered by `{% crispy form %}` inside a <form> that the template supplies."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.helper = FormHelper()
        self.helper.form_tag = False
        self.helper.disable_csrf = True
        self.helper.form_error_title = "There is a problem"
        self.use_required_attribute = False

    def full_clean(self) -> None:
        super().full_clean()
        for name, value in getattr(self, "cleaned_data", {}).items():
            is_a_line = name in self.fields and type(self.fields[name].widget) is forms.TextInput
            if is_a_line and isinstance(value, str):
                self.cleaned_data[name] = typed_text(value).replace("\n", " ")

    def conditional_fields_to_show_as_required(self) -> list[str]:
        """Return no fields. tbxforms calls this hook before it marks a field as optional."""
        return []

    def add_refusal(self, refusal: Refused) -> None:
        for problem in refusal.problems:
            self.add_error(None, problem)

    def show_again(self, **hidden: object) -> None:
        """Update hidden fields to current values, so that a form refused as stale can be resent."""
        self.initial = {**self.initial, **hidden}
        data: Any = copy(self.data)
        for name, value in hidden.items():
            data[name] = value
        self.data = data


FormT = TypeVar("FormT", bound=Form)


@contextmanager
def refusal_as_invalid() -> Iterator[None]:
    try:
        yield
    except Refused as refusal:
        raise ValidationError(list(refusal.problems)) from refusal


class TextField(forms.CharField):
    """Paragraphs of plain text. A line end counts once, though a browser sends it as two."""

    def __init__(self, *, rows: int = 5, max_length: int = 20_000, **kwargs: Any) -> None:
        super().__init__(widget=forms.Textarea({"rows": rows}), max_length=max_length, **kwargs)

    def to_python(self, value: Any) -> str | None:
        return super().to_python(self.prepare_value(value))

    def prepare_value(self, value: Any) -> Any:
        return typed_text(value) if isinstance(value, str) else value


class RadioField(forms.TypedChoiceField):
    """One choice from a few, shown as radio buttons."""

    widget = forms.RadioSelect


class _ShortField(forms.Field):
    width_class = "input-short"

    def widget_attrs(self, widget: forms.Widget) -> dict[str, Any]:
        return {"class": self.width_class, "autocomplete": "off", "spellcheck": "false"}

    def to_python(self, value: Any) -> Any:
        text = "" if value is None else str(value).strip()
        with refusal_as_invalid():
            return self.read(text) if text else None

    def read(self, text: str) -> Any:
        raise NotImplementedError


class NumberField(_ShortField):
    """An exact number. Too many decimal places are refused, never rounded away."""

    LIMIT = Decimal(10) ** 12

    def __init__(
        self,
        *,
        places: int,
        min_value: Decimal | int | None = None,
        max_value: Decimal | int | None = None,
        **kwargs: Any,
    ) -> None:
        super().__init__(**kwargs)
        self.places = places
        self.min_value = -self.LIMIT if min_value is None else min_value
        self.max_value = self.LIMIT if max_value is None else max_value

    def read(self, text: str) -> Decimal:
        if re.search(r"[\d.,]\s+[.,]?\d", text):  # a browser joins a pasted column with spaces
            raise Refused(
                f"“{text[:40]}” has a space in it, so it may be several numbers. Enter just one."
            )
        number = Decimal(0) if text.lower() in NIL else typed_number(text)
        if number < self.min_value:
            raise Refused(f"Enter {self.min_value:,} or more.")
        if number > self.max_value:
            raise Refused(f"Enter {self.max_value:,} or less.")
        exact = round_half_away(number, self.places)
        if exact != number:
            raise Refused(f"Enter no more than {self.places} decimal places.")
        return exact


class MoneyField(NumberField):
    def __init__(self, **kwargs: Any) -> None:
        super().__init__(places=MONEY_PLACES, **kwargs)


class PriceField(NumberField):
    def __init__(self, **kwargs: Any) -> None:
        super().__init__(places=PRICE_PLACES, **kwargs)


class VolumeField(NumberField):
    def __init__(self, **kwargs: Any) -> None:
        super().__init__(places=VOLUME_PLACES, **kwargs)


def _plausible(day: date) -> date:
    if not 2001 <= day.year <= 2099:
        raise Refused(f"Check the year: {day.year} is not between 2001 and 2099.")
    return day


class DateField(_ShortField):
    def read(self, text: str) -> date:
        return _plausible(typed_date(text))

    def prepare_value(self, value: Any) -> Any:
        return f"{value:%d/%m/%Y}" if isinstance(value, date) else value


class MomentField(_ShortField):
    """A date and a London clock time, with GMT or BST where the clock alone is ambiguous."""

    width_class = "input-medium"
    _PARTS = re.compile(
        r"(?P<date>.+?)(?:[\s,]+(?:at )?|(?<=\d)T)(?P<time>\d{1,2}[:.]\d\d(?::\d\d)?(?: ?[ap]m)?)"
        r"\s*(?P<zone>GMT|BST|UTC)?",
        re.IGNORECASE,
    )

    def __init__(self, **kwargs: Any) -> None:
        kwargs.setdefault("help_text", "Date and London time, like 27/3/2026 16:52.")
        super().__init__(**kwargs)

    def read(self, text: str) -> datetime:
        parts = self._PARTS.fullmatch(text[:100])
        if parts is None:
            raise Refused("Enter a date and a time, like 27/3/2026 16:52.")
        clock = datetime.combine(_plausible(typed_date(parts["date"])), typed_time(parts["time"]))
        return london_instant(clock, parts["zone"])

    def prepare_value(self, value: Any) -> Any:
        if not isinstance(value, datetime):
            return value
        local = value.astimezone(LONDON)
        repeated = local.replace(fold=0).utcoffset() != local.replace(fold=1).utcoffset()
        seconds = ":%S" if local.second else ""
        return local.strftime(f"%d/%m/%Y %H:%M{seconds}{' %Z' if repeated else ''}")
