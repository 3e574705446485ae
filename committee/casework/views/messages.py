"""The secretariat's pages for messages with Parties, and the committee's for late documents."""

from functools import cached_property
from typing import Any
from uuid import UUID

from django.db.models import F
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.http import require_safe

from claims.actions.messages import close_thread, write_to_party
from claims.forms.evidence import store_uploads
from claims.models import Message
from claims.queries.threads import Thread
from claims.views.messages import ThreadPage, send_message_file
from committee.casework.actions.papers import admit_documents
from committee.casework.forms.papers import AdmissionForm
from committee.casework.queries.access import messages_open_to, require_vote
from committee.casework.views.base import CaseView, find_case, review_url
from committee.members.models import events_open_to
from committee.members.queries import votes_on
from p232site.accounts.models import Role
from p232site.accounts.queries import require_role, signed_in
from p232site.audit.views import record_access
from p232site.core.paging import page_of
from p232site.market.models import Party


@require_safe
def inbox(request: HttpRequest) -> HttpResponse:
    user = signed_in(request)
    written = messages_open_to(user).filter(from_secretariat=False)
    waiting_first = F("answered_at").desc(nulls_first=True), "written_at"
    page = page_of(
        request, written.select_related("event", "party", "claim").order_by(*waiting_first)
    )
    record_access(request, "account.messages_listed", user)
    return render(request, "casework/messages.html", {"page": page})


class SecretariatThread(ThreadPage):
    title = "Messages with the Lead Party"
    file_page = "console:message_file"

    @cached_property
    def thread(self) -> Thread:
        if "reference" in self.kwargs:
            return Thread.on(find_case(self.request, self.kwargs["reference"]))
        event = get_object_or_404(events_open_to(self.user), pk=self.kwargs["event_id"])
        others = Party.objects.exclude(pk__in=self.user.party_roles)
        return Thread(event, get_object_or_404(others, code=self.kwargs["party_code"]))

    @property
    def back_url(self) -> str:
        claim = self.thread.claim
        return review_url(claim, "requests") if claim else reverse("console:messages")

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        claim = self.thread.claim
        return super().get_context_data(
            only_reads=Role.SECRETARIAT not in self.user.roles,
            may_admit=claim and votes_on(self.user, claim, self.now),
            unanswered=self.thread.messages.unanswered().exists(),
            **kwargs,
        )

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        _ = self.thread  # Look it up first, so that a hidden claim is a 404 and not a 403.
        require_role(self.user, Role.SECRETARIAT)
        if "close" in request.POST:
            close_thread(thread=self.thread, **self.acting)
            return redirect("console:messages")
        return super().post(request, *args, **kwargs)

    def perform(self, data: dict[str, Any]) -> str:
        thread, files = self.thread, store_uploads(data["uploads"], self.now)
        write_to_party(thread=thread, text=data["text"], files=files, **self.acting)
        if thread.party.memberships.filter(user__is_active=True).exists():
            self.confirm("Sent. Everyone who acts for the Party is being emailed.")
        else:
            self.confirm(
                "Saved, but nobody has an account for this Party, so nobody has been told."
            )
        return self.request.path


@require_safe
def message_file(request: HttpRequest, message_id: UUID, file_id: UUID) -> HttpResponseBase:
    return send_message_file(request, messages_open_to(signed_in(request)), message_id, file_id)


class AdmitView(CaseView[AdmissionForm]):
    form_class = AdmissionForm
    title = "Decide on late documents"
    button = "Record the decision"

    @cached_property
    def message(self) -> Message:
        require_vote(self.user, self.claim, self.now)
        return get_object_or_404(self.claim.messages, pk=self.kwargs["message_id"])

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        names = ", ".join(file.name for file in self.message.files.all())
        self.introduction = f"Sent after the deadline: {names}.\n\n{self.message.text}"
        return super().get_context_data(**kwargs)

    def perform(self, data: dict[str, Any]) -> str:
        admit_documents(message_id=self.message.pk, **data, **self.acting)
        return self.done("The decision is recorded, and the Party is being told.")
