from collections.abc import Iterator
from functools import cached_property
from io import BytesIO
from typing import Any, TypeVar

from django.core.exceptions import PermissionDenied
from django.db.models import QuerySet
from django.http import FileResponse, Http404, HttpRequest
from django.urls import reverse
from django.utils import timezone
from django.views.decorators.http import require_safe

from claims.models import State
from committee.casework.forms.base import CaseForm
from committee.casework.queries.access import DELIBERATORS, cases_for, may_reword
from committee.casework.views.base import CaseView, open_case
from committee.decisions.actions import rewording
from committee.decisions.actions.proposals import draft_notice
from committee.decisions.forms import AgreementForm, RewordingForm, passage_label
from committee.decisions.models import Decision, Rewording
from committee.decisions.queries.rewording import issued_decision, may_agree
from p232site.accounts.models import User
from p232site.console.backlogs import backlog
from p232site.console.site import Task
from p232site.core.arrival import arrived_at

_Form = TypeVar("_Form", bound=CaseForm)


@require_safe
def download_draft(request: HttpRequest, reference: str) -> FileResponse:
    claim = open_case(request, reference, "claim.draft_notice_downloaded")
    if claim.state != State.UNDER_REVIEW:
        raise Http404
    pdf = BytesIO(draft_notice(claim, arrived_at(request)))
    return FileResponse(pdf, as_attachment=True, filename=f"{claim}-draft-notice.pdf")


class _NoticeView(CaseView[_Form]):
    section = "notices"

    @cached_property
    def decision(self) -> Decision:
        if (decision := issued_decision(self.claim)) is None:
            raise Http404
        if not may_reword(self.user, self.claim, self.now):
            raise PermissionDenied("Only the chair and the secretariat can correct a notice.")
        return decision

    @cached_property
    def proposed(self) -> Rewording | None:
        return self.decision.rewordings.filter(agreed_at=None).first()


class ProposeRewording(_NoticeView[RewordingForm]):
    form_class = RewordingForm
    template_name = "decisions/reword.html"
    title = "Correct a slip in the notice"
    button = "Propose these words"

    def get_form_kwargs(self) -> dict[str, Any]:
        words = self.proposed.words if self.proposed else self.decision.words()
        return super().get_form_kwargs() | {"words": words}

    def get_initial(self) -> dict[str, Any]:
        return {"slip": self.proposed.slip} if self.proposed else {}

    def perform(self, data: dict[str, Any]) -> str:
        slip = data.pop("slip")
        rewording.propose_rewording(
            claim_id=self.claim.pk, words=data, slip=slip, by=self.user, now=self.now
        )
        return reverse("console:notice_agree", args=[self.claim.reference])


class AgreeRewording(_NoticeView[AgreementForm]):
    form_class = AgreementForm
    template_name = "decisions/agree.html"
    title = "The proposed correction"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        context = super().get_context_data(**kwargs)
        if proposed := self.proposed:
            context["form"].show_again(rewording_id=proposed.pk)
            context["may_agree"] = may_agree(self.user, proposed, self.now)
            context["passages"] = [
                (passage_label(name), text, proposed.words[name])
                for name, text in self.decision.words().items()
                if text.split() != proposed.words[name].split()
            ]
        return context

    def perform(self, data: dict[str, Any]) -> str:
        acting = {"claim_id": self.claim.pk, "by": self.user, "now": self.now, **data}
        if "drop" in self.request.POST:
            rewording.drop_rewording(**acting)
            return self.done("The correction is dropped, and the notice stands as it is.")
        rewording.agree_rewording(**acting)
        return self.done("The corrected notice is being made, and the Lead Party will be told.")


def tasks_for(user: User) -> Iterator[Task]:
    if user.roles.intersection(DELIBERATORS):
        yield from _corrections(user)


@backlog(Rewording.objects.filter(agreed_at=None, decision__outcome__replaced_by=None))
def _corrections(proposed: QuerySet[Rewording], user: User) -> Iterator[Task]:
    visible = proposed.filter(cases_for(user).has("decision__claim"))
    for each in visible.select_related("decision__claim", "proposed_by"):
        if may_agree(user, each, timezone.now()):
            claim = each.decision.claim
            url = reverse("console:notice_agree", args=[claim.reference])
            yield Task(f"Agree a correction to the notice on {claim}", url)
