"""Making a request for information, and the System Operator's or a distributor's answer."""

from functools import cached_property
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.views.decorators.http import require_safe

from claims.actions.requests import answer_request
from claims.models import InformationRequest
from committee.casework.actions.requests import request_information, withdraw_request
from committee.casework.forms.base import CaseForm
from committee.casework.forms.requests import AnswerForm, RequestForm
from committee.casework.queries.access import requests_put_to, require_edit_permission
from committee.casework.views.base import CaseView
from p232site.accounts.queries import signed_in
from p232site.accounts.views import ActionView
from p232site.audit.actions import trail
from p232site.core.paging import page_of
from p232site.files.actions.storage import store_file


class AskView(CaseView[RequestForm]):
    form_class = RequestForm
    section = "requests"
    title = "Ask for information"
    button = "Send the request"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        require_edit_permission(self.user, self.claim, self.now)
        return super().get_context_data(**kwargs)

    def perform(self, data: dict[str, Any]) -> str:
        details = {"question": data["question"], "due_on": data["due_on"], **data["to"]}
        asked = request_information(claim_id=self.claim.pk, **details, **self.acting)
        if not asked.recipients().exists():
            return self.done("The request is recorded, but nobody has an account to answer it yet.")
        return self.done(f"The request has been sent to the {asked.get_addressee_display()}.")


class CancelRequestView(CaseView[CaseForm]):
    form_class = CaseForm
    section = "requests"
    title = button = "Cancel the request"
    warning = True

    @cached_property
    def asked(self) -> InformationRequest:
        require_edit_permission(self.user, self.claim, self.now)
        return get_object_or_404(self.claim.requests, pk=self.kwargs["key"])

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        addressee = self.asked.get_addressee_display()
        self.introduction = f"The {addressee} will no longer be asked: {self.asked.question}"
        return super().get_context_data(**kwargs)

    def perform(self, data: dict[str, Any]) -> str:
        withdraw_request(request_id=self.asked.pk, **self.acting)
        return self.done("The request has been cancelled.")


@require_safe
def request_list(request: HttpRequest) -> HttpResponse:
    requests = requests_put_to(signed_in(request))
    listed = requests.select_related("claim__event", "claim__party").order_by("-asked_at")
    context = {
        "page": page_of(request, listed),
        "outstanding": set(requests.outstanding().values_list("pk", flat=True)),
    }
    return render(request, "casework/requests.html", context)


class AnswerView(ActionView[AnswerForm]):
    """The page for answering a request. It shows only the claim's reference, Party and event."""

    form_class = AnswerForm
    template_name = "casework/answer.html"
    title = "Request for information"

    @cached_property
    def asked(self) -> InformationRequest:
        return get_object_or_404(requests_put_to(self.user), pk=self.kwargs["key"])

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        asked = self.asked
        trail.record("claim.request_viewed", subject=asked.claim, by=self.user, at=self.now)
        is_open = InformationRequest.objects.outstanding().contains(asked)
        return super().get_context_data(asked=asked, is_open=is_open, **kwargs)

    def perform(self, data: dict[str, Any]) -> str:
        key = self.asked.pk
        files = [store_file(each, name=each.name, now=self.now) for each in data["uploads"]]
        answer_request(request_id=key, answer=data["answer"], files=files, **self.acting)
        self.confirm("Your answer has been sent to the committee.")
        return reverse("console:request", args=[key])
