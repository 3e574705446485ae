"""Number fields laid out as the cells of a table, which `static/js/sheet.js` brings to life."""

from p232site.core.forms import NumberField


def as_cell(field: NumberField, label: str) -> NumberField:
    """Label a field as a cell, and give the page its limits, so that both refuse the same text."""
    field.label, field.help_text = label, ""
    field.widget.attrs |= {
        "aria-label": label,
        "class": "input-cell",
        "data-places": field.places,
        "data-min": field.min_value,
        "data-max": field.max_value,
    }
    return field
