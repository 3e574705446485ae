"""An admin site made of pages that call actions, each open only to the roles it names."""

from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass
from functools import cached_property, wraps
from typing import Any

from django.contrib.admin import AdminSite
from django.contrib.auth.views import redirect_to_login
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponseBase
from django.template.response import TemplateResponse
from django.urls import URLPattern, URLResolver, path, reverse
from django.views import generic
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from p232site.accounts.models import Role, User
from p232site.accounts.queries import signed_in

View = Callable[..., HttpResponseBase]


@dataclass(frozen=True)
class Section:
    """An entry in the console's menu. It is highlighted on every page under its URL."""

    title: str
    summary: str
    url_name: str
    roles: Collection[Role]
    order: int

    @cached_property
    def url(self) -> str:
        return reverse(f"console:{self.url_name}")


@dataclass(frozen=True)
class Task:
    """A pending task for one user, listed on the console's first page."""

    text: str
    url: str


@dataclass(frozen=True)
class Panel:
    """A part of the console's first page. Its template is given `context` as `panel.context`."""

    template: str
    context: dict[str, Any]
    has_work: bool


TaskFinder = Callable[[User], Iterable[Task]]
PanelFinder = Callable[[HttpRequest], Panel | None]


class Console(AdminSite):
    def __init__(self) -> None:
        super().__init__(name="console")
        self._pages: list[URLPattern] = []
        self._page_roles: dict[str, Collection[Role]] = {}
        self._sections: list[Section] = []
        self._task_finders: list[TaskFinder] = []
        self._panel_finders: list[PanelFinder] = []
        self.add_page("", require_safe(self.index), name="index", roles=list(Role))

    def add_page(self, route: str, view: View, *, name: str, roles: Collection[Role]) -> None:
        self._page_roles[name] = roles
        self._pages.append(path(route, self._only_for(roles, view), name=name))

    def add_section(self, title: str, summary: str, *, page: str, order: int) -> None:
        """Add a menu entry for an existing page, shown to the roles that may open it."""
        self._sections.append(Section(title, summary, page, self._page_roles[page], order))
        self._sections.sort(key=lambda section: section.order)

    def add_tasks(self, finder: TaskFinder) -> None:
        self._task_finders.append(finder)

    def add_panel(self, finder: PanelFinder) -> None:
        self._panel_finders.append(finder)

    def sections_for(self, user: User) -> list[Section]:
        return [section for section in self._sections if user.roles.intersection(section.roles)]

    def has_permission(self, request: HttpRequest) -> bool:
        return isinstance(request.user, User) and bool(request.user.roles)

    def get_urls(self) -> list[URLPattern | URLResolver]:
        # Omit the admin's own routes: its login would bypass MFA, and its forms the rules.
        return list(self._pages)

    def index(
        self, request: HttpRequest, extra_context: dict[str, Any] | None = None
    ) -> TemplateResponse:
        user = signed_in(request)
        tasks = [task for finder in self._task_finders for task in finder(user)]
        panels = [panel for finder in self._panel_finders if (panel := finder(request))]
        context = {
            "tasks": tasks,
            "panels": panels,
            "is_idle": not (tasks or any(panel.has_work for panel in panels)),
            "sections": self.sections_for(user),
        }
        return TemplateResponse(request, "console/index.html", context)

    def _only_for(self, roles: Collection[Role], view: View) -> View:
        @never_cache
        @wraps(view)
        def guarded(request: HttpRequest, /, **kwargs: Any) -> HttpResponseBase:
            if not isinstance(request.user, User):
                return redirect_to_login(request.get_full_path())
            if not request.user.roles.intersection(roles):
                raise PermissionDenied("Your role does not include this part of the console.")
            return view(request, **kwargs)

        return guarded


console = Console()


@dataclass(frozen=True)
class Pages:
    """A group of console pages that share the start of their route and the roles that open them."""

    prefix: str
    roles: Collection[Role]

    def add(
        self,
        route: str,
        view: View | type[generic.View],
        name: str,
        roles: Collection[Role] | None = None,
    ) -> None:
        """Add a view function or class. If `roles` is given, it replaces the group's."""
        page = view.as_view() if hasattr(view, "as_view") else view
        roles = self.roles if roles is None else roles
        console.add_page(self.prefix + route, page, name=name, roles=roles)


def navigation(request: HttpRequest) -> dict[str, object]:
    """Add the console's menu to the template context of console pages."""
    match = request.resolver_match
    if not (match and match.namespace == console.name and console.has_permission(request)):
        return {}
    links = [(section.title, section.url) for section in console.sections_for(signed_in(request))]
    links.insert(0, ("Overview", reverse("console:index")))
    current = max((url for _, url in links if request.path.startswith(url)), key=len)
    menu = [{"title": title, "url": url, "current": url == current} for title, url in links]
    return {"console_menu": menu}
