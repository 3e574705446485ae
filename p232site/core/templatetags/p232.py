"""Tags and filters for every template. A missing value shows as a dash, never as zero."""

from datetime import date, datetime
from decimal import Decimal

from django import template
from django.template import defaultfilters
from django.urls import reverse
from django.utils.html import conditional_escape
from django.utils.safestring import SafeString

from p232site.core.amounts import PRICE_PLACES, VOLUME_PLACES, format_money, format_number
from p232site.core.context import site
from p232site.core.london import format_date, format_moment
from p232site.core.typed import typed_text

register = template.Library()

NOTHING = "–"


@register.filter
def money(value: Decimal | None) -> str:
    return NOTHING if value is None else format_money(value)


@register.filter
def number(value: Decimal | int | None, places: int = 0) -> str:
    return NOTHING if value is None else format_number(Decimal(value), places)


@register.filter
def price(value: Decimal | None) -> str:
    return number(value, PRICE_PLACES)


@register.filter
def volume(value: Decimal | None) -> str:
    return number(value, VOLUME_PLACES)


@register.filter
def day(value: date | None) -> str:
    return format_date(value) if value else NOTHING


@register.filter
def moment(value: datetime | None) -> str:
    return format_moment(value) if value else NOTHING


@register.filter
def exact_moment(value: datetime | None) -> str:
    return format_moment(value, seconds=True) if value else NOTHING


# These two replace Django's filters. Text may be stored just as it was pasted from Word, and what
# has been signed must not change, so it is put right each time that it is shown.
@register.filter
def linebreaks(text: object) -> str:
    return defaultfilters.linebreaks_filter(_printable(text))


@register.filter
def linebreaksbr(text: object) -> str:
    return defaultfilters.linebreaksbr(_printable(text))


def _printable(text: object) -> SafeString:
    return SafeString(typed_text(conditional_escape(str(text))))


@register.filter
def abridged(text: str, most_lines: int = 60) -> str:
    """Shorten long text for a PDF that covers many claims, since each line slows its layout."""
    kept = "\n".join(text[: 100 * most_lines].splitlines()[:most_lines])
    return kept if kept.split() == text.split() else f"{kept} … [The rest is in the console.]"


@register.inclusion_tag("parts/contact.html")
def contact() -> dict[str, object]:
    """Show the operator's contact details. Being a tag, it works on error pages with no context."""
    return site()


@register.inclusion_tag("parts/menu_item.html", takes_context=True)
def menu_item(context: template.Context, title: str, url_name: str) -> dict[str, object]:
    url = reverse(url_name)
    request = context.get("request")
    return {"title": title, "url": url, "current": request and request.path.startswith(url)}
