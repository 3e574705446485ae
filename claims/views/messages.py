"""The Party's side of its message threads with the secretariat."""

from functools import cached_property
from typing import Any
from uuid import UUID

from django.contrib.auth.decorators import login_required
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.views.decorators.http import require_safe

from claims.actions.messages import write_to_secretariat
from claims.forms.evidence import store_uploads
from claims.forms.follow_up import MessageForm
from claims.models import Claim, Message
from claims.models.messages import MessageQuerySet
from claims.queries.threads import Thread
from claims.views.base import own_claim
from claims.views.unsent import KeptFormView
from p232site.accounts.queries import signed_in
from p232site.audit.actions import trail
from p232site.audit.views import record_access
from p232site.files.views.downloads import download
from p232site.market.models import Event, Party


class ThreadPage(KeptFormView[MessageForm]):
    """The base of the Party's and the console's pages for a thread."""

    form_class = MessageForm
    template_name = "claims/messages.html"
    button = "Send"
    file_page = "claims:message_file"

    @cached_property
    def thread(self) -> Thread:
        raise NotImplementedError

    @property
    def caption(self) -> str:
        return f"{self.thread.subject}, {self.thread.party.name}"

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        """Follow the thread to a claim's replacement, so that a link in an older mail works."""
        moved_to, route = self.thread.current.claim, request.resolver_match
        has_moved = moved_to != self.thread.claim
        if (
            has_moved
            and moved_to
            and route
            and Claim.objects.visible_to(self.user).contains(moved_to)
        ):
            return redirect(route.view_name, moved_to.reference)
        return super().get(request, *args, **kwargs)

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        thread = self.thread
        if self.request.method == "GET":
            trail.record("message.viewed", subject=thread.subject, by=self.user, at=self.now)
        written = thread.messages.select_related("author").prefetch_related("files")
        visible = Claim.objects.visible_to(self.user)
        earlier = [claim for claim in thread.earlier_claims() if visible.contains(claim)]
        return super().get_context_data(thread=thread, written=written, earlier=earlier, **kwargs)


class PartyThread(ThreadPage):
    title = "Messages with the secretariat"

    @cached_property
    def thread(self) -> Thread:
        if "reference" in self.kwargs:
            if (claim := own_claim(self.request, self.kwargs["reference"])).is_draft:
                raise Http404
            return Thread.on(claim)
        parties = Party.objects.filter(pk__in=self.user.party_roles)
        party = get_object_or_404(parties, code=self.kwargs["party_code"])
        return Thread(get_object_or_404(Event, pk=self.kwargs["event_id"]), party)

    @property
    def back_url(self) -> str:
        claim = self.thread.claim
        return claim.get_absolute_url() if claim else reverse("claims:home")

    def perform(self, data: dict[str, Any]) -> str:
        thread, files = self.thread, store_uploads(data["uploads"], self.now, self.thread.party.pk)
        write_to_secretariat(thread=thread, text=data["text"], files=files, **self.acting)
        self.confirm("Your message has been sent. We will email you when there is an answer.")
        return self.request.path


@require_safe
@login_required
def message_file(request: HttpRequest, message_id: UUID, file_id: UUID) -> HttpResponseBase:
    own = Message.objects.filter(party__in=signed_in(request).party_roles)
    return send_message_file(request, own, message_id, file_id)


def send_message_file(
    request: HttpRequest, among: MessageQuerySet, message_id: UUID, file_id: UUID
) -> HttpResponseBase:
    message = get_object_or_404(among, pk=message_id)
    file, subject = get_object_or_404(message.files, pk=file_id), message.claim or message.event
    record_access(request, "message.downloaded", subject, sha256=file.sha256)
    return download(file)
