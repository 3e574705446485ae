from functools import cached_property
from typing import Any

from django.db.models import Prefetch
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse_lazy
from django.views.decorators.http import require_safe

from claims.models import Claim, Outcome
from committee.members.models import events_open_to
from committee.totals.actions import Preview, preview_release, release_totals
from committee.totals.forms import ReleaseForm
from committee.totals.models import Release
from p232site.accounts.queries import signed_in
from p232site.accounts.views import ActionView
from p232site.audit.actions import trail
from p232site.market.models import Event


@require_safe
def event_list(request: HttpRequest) -> HttpResponse:
    latest = Prefetch("releases", Release.objects.reverse()[:1], "latest_releases")
    events = events_open_to(signed_in(request)).prefetch_related(latest)
    return render(request, "totals/events.html", {"events": events})


class ReleaseTotals(ActionView[ReleaseForm]):
    form_class = ReleaseForm
    template_name = "totals/release.html"
    title = "Release the totals"
    button = "Release these totals"
    back_url = reverse_lazy("console:totals")

    @cached_property
    def event(self) -> Event:
        return get_object_or_404(events_open_to(self.user), pk=self.kwargs["event_id"])

    @cached_property
    def preview(self) -> Preview:
        return preview_release(self.event.pk)

    def get_form(self, form_class: type[ReleaseForm] | None = None) -> ReleaseForm:
        form = super().get_form(form_class)
        form.offer(self.preview)
        return form

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        trail.record("totals.previewed", subject=self.event, by=self.user, at=self.now)
        context = super().get_context_data(**kwargs)
        context["form"].show_again(fingerprint=self.preview.fingerprint)
        claims = Claim.objects.live().lodged().filter(event=self.event)
        return context | {
            "releases": self.event.releases.select_related("released_by").reverse(),
            "provisional": claims.exclude(schedule=None).exclude(schedule__awaiting=[]).exists(),
            "unissued": Outcome.objects.filter(claim__event=self.event, issued_at=None).exists(),
        }

    def perform(self, data: dict[str, Any]) -> str:
        release_totals(event_id=self.event.pk, **data, **self.acting)
        return self.done(f"The totals for {self.event} are released. Anyone can now read them.")
