from typing import Any

from django.http import Http404
from django.urls import reverse

from committee.sittings import forms
from committee.sittings.actions import minutes
from committee.sittings.actions.records import audit_items_viewed
from committee.sittings.queries.minutes import fingerprint_of, minutes_to_approve
from committee.sittings.queries.papers import minutes_for
from committee.sittings.views.base import ItemAction, SittingAction


class Minutes(SittingAction[forms.ApprovalForm]):
    """The page on which a session's minutes are read, and approved by whoever presided."""

    form_class = forms.ApprovalForm
    template_name = "sittings/minutes.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        if not self.sitting.opened_at:
            raise Http404
        context = super().get_context_data(**kwargs)
        to_approve = minutes_to_approve(self.sitting, self.user, self.now)
        context["form"].show_again(fingerprint=fingerprint_of(to_approve))
        audit_items_viewed("minutes.viewed", self.sitting, self.user, self.now)
        return context | minutes_for(self.sitting, self.user, self.now) | {"to_approve": to_approve}

    def perform(self, data: dict[str, Any]) -> str:
        minutes.approve_minutes(sitting_id=self.sitting.pk, **data, **self.acting)
        self.confirm("The minutes are approved, and can no longer be changed.")
        return self.request.path


class WriteMinute(ItemAction[forms.MinuteForm]):
    form_class = forms.MinuteForm
    title = "Write the minute"

    def get_initial(self) -> dict[str, Any]:
        return {"minute": self.item.minute}

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        context = super().get_context_data(**kwargs)
        context["form"].show_again(seen=fingerprint_of([self.item]))
        return context

    def perform(self, data: dict[str, Any]) -> str:
        minutes.write_minute(item_id=self.item.pk, **data, **self.acting)
        self.confirm("The minute is saved.")
        return reverse("console:minutes", args=[self.item.sitting_id])
