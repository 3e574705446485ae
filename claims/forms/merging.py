"""Taking in what a colleague has saved since a page was drawn, field by field."""

from typing import NamedTuple

from django import forms
from django.core.exceptions import ValidationError
from django.http import QueryDict

from claims.forms.drafts import PartForm


class Merged(NamedTuple):
    data: QueryDict
    taken: dict[str, str]  # the text of each field that only the colleague changed


def saved_text(field: forms.BoundField) -> str:
    value = field.field.prepare_value(field.initial)
    return "" if value is None else str(value)


def merged(sent: QueryDict, current: PartForm) -> Merged:
    """Bring what an out-of-date page sent up to `current`, whose fields `show_hidden_initial`.

    It stays out of date if both people changed one field, or the page now has other fields.
    """
    data, taken = sent.copy(), {}
    fields = current.visible_fields()
    drawn = {name for name in sent if name.startswith("initial-")}
    clashes = not drawn or drawn != {field.html_initial_name for field in fields}
    for field in fields:
        name, saved = field.html_name, saved_text(field)
        typed, was = sent.get(name, ""), sent.get(field.html_initial_name)
        if was is None or _same(field, was, saved) or _same(field, typed, saved):
            continue
        if _same(field, typed, was):
            data[name] = data[field.html_initial_name] = taken[name] = saved
        else:
            clashes = True
    if not clashes:
        data["revision"] = saved_text(current["revision"])
    return Merged(data, taken)


def _same(field: forms.BoundField, one: str, other: str) -> bool:
    try:
        return bool(field.field.to_python(one) == field.field.to_python(other))
    except ValidationError:
        return False
