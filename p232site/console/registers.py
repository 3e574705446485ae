"""Read-only lists with the admin's search, filters, sorting and paging."""

from collections.abc import Collection
from typing import Any, TypeVar

from django.contrib import admin
from django.db import models
from django.http import HttpRequest, HttpResponse
from django.views.decorators.http import require_safe

from p232site.accounts.models import Role
from p232site.console.exports import export_register
from p232site.console.site import console

_Model = TypeVar("_Model", bound=models.Model)


class Register(admin.ModelAdmin[_Model]):
    """A read-only admin list. Override `get_queryset` to limit it to what the user may see."""

    title: str
    actions = None
    change_list_template = "console/register.html"
    list_display_links = None
    list_per_page = 50
    show_facets = admin.ShowFacets.NEVER
    show_full_result_count = False

    def has_view_permission(self, request: HttpRequest, obj: _Model | None = None) -> bool:
        return True  # the console has already checked the page's roles

    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

    def has_change_permission(self, request: HttpRequest, obj: _Model | None = None) -> bool:
        return False

    def has_delete_permission(self, request: HttpRequest, obj: _Model | None = None) -> bool:
        return False

    def lookup_allowed(self, lookup: str, value: str, request: HttpRequest) -> bool:
        # The admin would let a query string filter on any column, shown or not.
        offered = [name for name in self.list_filter if isinstance(name, str)]
        offered += [getattr(spec, "parameter_name", "") for spec in self.list_filter]
        return lookup.split("__")[0] in offered and super().lookup_allowed(lookup, value, request)

    def changelist_view(
        self, request: HttpRequest, extra_context: dict[str, Any] | None = None
    ) -> HttpResponse:
        return super().changelist_view(request, {"title": self.title, **(extra_context or {})})


def add_register(
    route: str,
    model: type[_Model],
    register: type[Register[_Model]],
    *,
    name: str,
    roles: Collection[Role],
) -> None:
    """Add the list's page to the console, with `export.csv` and `export.xlsx` for all its rows."""
    listing = register(model, console)

    @require_safe
    def export(request: HttpRequest, ending: str) -> HttpResponse:
        return export_register(listing, listing.title, request, ending)

    console.add_page(route, require_safe(listing.changelist_view), name=name, roles=roles)
    console.add_page(f"{route}export.<slug:ending>", export, name=f"{name}_export", roles=roles)
