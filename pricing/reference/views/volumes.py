from typing import Any

from p232site.core.forms import Form
from p232site.core.paging import page_of
from p232site.market.views.base import EventActionView, event_context
from pricing.reference.actions.uploads import start_volume_fetch
from pricing.reference.queries.volumes import instructed_units, volume_coverage


class EventVolumes(EventActionView[Form]):
    """Show the volumes held for each instructed unit, with a button to fetch the rest."""

    template_name = "reference/event_volumes.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        page = page_of(self.request, instructed_units(self.event))
        return super().get_context_data(
            **event_context(self.request, self.event.pk),
            **kwargs,
            page=page,
            cover=volume_coverage(self.event, list(page), self.now),
        )

    def perform(self, data: dict[str, Any]) -> str:
        upload = start_volume_fetch(event_id=self.event.pk, **self.acting)
        return upload.get_absolute_url()
