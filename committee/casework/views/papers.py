from functools import cached_property
from typing import Any

from django.core.exceptions import PermissionDenied
from django.shortcuts import get_object_or_404

from committee.casework.actions.papers import add_note, check_completeness, give_advice
from committee.casework.forms.papers import AdviceForm, CompletenessForm, NoteForm
from committee.casework.queries.access import advises_on
from committee.casework.views.base import CaseView
from committee.members.models import Referral
from p232site.files.actions.storage import store_file


class NoteView(CaseView[NoteForm]):
    form_class = NoteForm
    section = "notes"
    title = "Add a private note"
    button = "Add the note"

    def perform(self, data: dict[str, Any]) -> str:
        add_note(claim_id=self.claim.pk, **data, **self.acting)
        return self.done("Your note has been added.")


class AdviceView(CaseView[AdviceForm]):
    form_class = AdviceForm
    section = "advice"
    title = "Give your advice"
    button = "Send the advice"

    @cached_property
    def referral(self) -> Referral:
        referral = get_object_or_404(self.claim.referrals, pk=self.kwargs["key"])
        if not advises_on(self.user, referral, self.now):
            raise PermissionDenied("This advice was asked of someone else.")
        return referral

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        self.introduction = f"You were asked: {self.referral.question}"
        return super().get_context_data(**kwargs)

    def perform(self, data: dict[str, Any]) -> str:
        referral, report = self.referral, data["report"]
        file = store_file(report, name=report.name, now=self.now) if report else None
        give_advice(referral_id=referral.pk, text=data["text"], file=file, **self.acting)
        return self.done("Your advice has been added to the claim.")


class CompletenessView(CaseView[CompletenessForm]):
    form_class = CompletenessForm
    title = "Check that the claim is complete"
    button = "Record the check"

    def perform(self, data: dict[str, Any]) -> str:
        check = check_completeness(claim_id=self.claim.pk, **data, **self.acting)
        if check.lacking:
            return self.done(
                "Recorded as incomplete. You can ask the Lead Party for what it lacks."
            )
        return self.done("Recorded as complete.")
