from typing import Any

from committee.casework.actions.resolving import accept_warnings
from committee.casework.forms.resolving import AcceptanceForm
from committee.casework.queries.access import require_vote
from committee.casework.views.base import CaseView


class AcceptView(CaseView[AcceptanceForm]):
    form_class = AcceptanceForm
    template_name = "casework/accept.html"
    title = "Accept warnings"
    button = "Accept the warnings ticked"
    introduction = (
        "Accepting a warning changes no figure, and lets the claim join a block. The acceptance "
        "lapses if the warning’s figures change."
    )

    def get_form_kwargs(self) -> dict[str, Any]:
        require_vote(self.user, self.claim, self.now)
        return super().get_form_kwargs()

    def perform(self, data: dict[str, Any]) -> str:
        accept_warnings(claim_id=self.claim.pk, **data, **self.acting)
        return self.done(f"Warnings accepted: {len(data['keys'])}.")
