"""The pages for what must be settled before a motion: questions, and facts that have changed."""

from functools import cached_property
from typing import Any, NamedTuple

from django.contrib import messages
from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import redirect

from committee.casework.actions.answers import answer_question
from committee.casework.actions.assessments import current_caseload
from committee.casework.actions.reasons import confirm_assessment
from committee.casework.forms.questions import LookAgainForm, QuestionForm
from committee.casework.queries.access import cases_for, require_edit_permission, require_vote
from committee.casework.queries.caseload import Caseload
from committee.casework.queries.checks import known_to_reader
from committee.casework.queries.facts import facts_in
from committee.casework.queries.findings import earlier_findings_on
from committee.casework.rules.facts import Facts, Standing
from committee.casework.rules.questions import Question
from committee.casework.rules.review import FACTS_CHANGED, checks_from, may_read
from committee.casework.views.base import CaseView
from committee.casework.views.findings import FindingView
from p232site.core.errors import Refused


class ShownQuestion(NamedTuple):
    key: str
    subject: str
    cause: str
    figures: list[tuple[str, str]]
    found: list[tuple[str, str]]  # each earlier finding on the subject, and its reason
    readings: list[tuple[str, str, str]]  # what it means, the figure allowed, and the award


def shown(question: Question, facts: Facts, caseload: Caseload) -> ShownQuestion:
    return ShownQuestion(
        question.key,
        facts.labels[question.subject],
        question.cause,
        [(label, question.written(figure)) for label, figure in question.figures],
        earlier_findings_on(caseload, caseload.claims[0], question.subject),
        [
            (each.label, question.written(each.figure), facts.findings.outcome_with(each.effect))
            for each in question.readings
        ],
    )


class QuestionView(FindingView[QuestionForm]):
    form_class = QuestionForm
    template_name = "casework/question.html"
    title = "Answer a question"
    button = "Record the answer"

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        require_vote(self.user, self.claim, self.now)
        self.caseload = current_caseload([self.claim])
        self.facts = facts_in(self.caseload)[self.claim.pk]
        known = known_to_reader(cases_for(self.user), self.facts)
        is_open = self.facts.standing is Standing.UNDECIDED
        for question in self.facts.questions if is_open else ():
            if question.key == kwargs["key"] and may_read(question, known):
                self.question = question
                return super().dispatch(request, *args, **kwargs)
        typed = f" You wrote: {words}" if (words := request.POST.get("reason")) else ""
        messages.warning(
            request, f"That question has been answered, or its figures have changed.{typed}"
        )
        return redirect(self.back_url)

    def get_form_kwargs(self) -> dict[str, Any]:
        return super().get_form_kwargs() | {"question": self.question, "findings": self.findings}

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        question = shown(self.question, self.facts, self.caseload)
        return super().get_context_data(question=question, **kwargs)

    def perform(self, data: dict[str, Any]) -> str:
        about = {"claim_id": self.claim.pk, "question": self.question.key, **data}
        return self.recorded(answer_question(**about, **self.acting))


class LookAgainView(CaseView[LookAgainForm]):
    form_class = LookAgainForm
    template_name = "casework/look_again.html"
    section = "assessment"
    title = "Look again at the findings and reasons"
    button = "They still hold"

    @cached_property
    def facts(self) -> Facts:
        require_edit_permission(self.user, self.claim, self.now)
        return facts_in(current_caseload([self.claim]))[self.claim.pk]

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        changes = [check for check in checks_from(self.facts) if check.topic == FACTS_CHANGED]
        context = super().get_context_data(findings=self.facts.findings, changes=changes, **kwargs)
        context["form"].show_again(seen=self.facts.digests)
        return context | {"unread": self.claim.unread_answers.exclude(request=None)}

    def perform(self, data: dict[str, Any]) -> str:
        if answer := self.claim.unread_answers.exclude(request=None).first():
            raise Refused(f"Read {answer.what} first. It may bear on the findings and reasons.")
        confirm_assessment(claim_id=self.claim.pk, seen=data["seen"], **self.acting)
        return self.done("Recorded: the findings and reasons still hold.")
