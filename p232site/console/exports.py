"""Downloading a console list: every row that matches its search and filters, on every page."""

import html
import re
from collections.abc import Iterator
from typing import Any

from django.contrib.admin import ModelAdmin
from django.contrib.admin.options import IncorrectLookupParameters
from django.contrib.admin.utils import label_for_field, lookup_field
from django.db.models import Model
from django.http import Http404, HttpRequest, HttpResponse
from django.utils.html import strip_tags
from django.utils.safestring import SafeString
from django.utils.text import capfirst, slugify

from p232site.accounts.queries import signed_in
from p232site.audit.views import record_access
from p232site.core.typed import typed_number
from p232site.files.views.downloads import table_download

_MONEY = re.compile(r"−?£[\d,]+\.\d\d")


def export_register(
    register: ModelAdmin[Any], title: str, request: HttpRequest, ending: str
) -> HttpResponse:
    try:
        listing = register.get_changelist_instance(request)
    except IncorrectLookupParameters as error:
        raise Http404 from error
    names: list[Any] = list(listing.list_display)
    headings = [capfirst(str(label_for_field(n, register.model, register))) for n in names]
    rows = (list(_values(register, names, each)) for each in listing.queryset.iterator(2000))
    response = table_download(f"{slugify(title)}.{ending}", headings, rows)
    user = signed_in(request)
    details = {"register": title, "rows": listing.result_count}
    record_access(request, "register.exported", user, **details)
    return response


def _values(register: ModelAdmin[Any], names: list[Any], record: Model) -> Iterator[object]:
    for name in names:
        field, _, value = lookup_field(name, record, register)
        if field and field.choices:
            value = dict(field.flatchoices).get(value, value)
        elif not field and isinstance(value, str):
            # The value was formatted for the page, so strip its markup and read money as a number.
            if isinstance(value, SafeString):
                value = " ".join(html.unescape(strip_tags(value)).split())
            if _MONEY.fullmatch(value):
                value = typed_number(value)
        yield value
