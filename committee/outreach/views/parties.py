"""Pages that list the Parties that can claim in an event, and invite or chase their people."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from functools import cached_property
from typing import Any
from uuid import UUID

from django.db.models import Count, QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.template.defaultfilters import pluralize
from django.urls import reverse, reverse_lazy
from django.views.decorators.http import require_safe

from claims.queries.deadlines import Deadlines, deadline_for_all
from committee.outreach.actions import contacts
from committee.outreach.documents import read_contacts
from committee.outreach.forms import ChaseForm
from committee.outreach.models import Contact, ContactList, PaperClaim
from committee.outreach.queries import (
    UNREACHED,
    Reach,
    papers_open_to,
    parties_of,
    signatories,
    unanswered_invitations,
)
from p232site.accounts.models import Role, User
from p232site.accounts.queries import signed_in
from p232site.accounts.views import ActionView
from p232site.audit.actions import trail
from p232site.console.backlogs import backlog
from p232site.console.site import Task
from p232site.core.arrival import arrived_at
from p232site.core.errors import Refused
from p232site.core.forms import Form, FormT
from p232site.core.paging import page_of
from p232site.files.actions.uploads import SentTable, TablePlan
from p232site.files.views.downloads import table_download
from p232site.files.views.uploads import TableUploadView
from p232site.market.documents import warnings_about_names
from p232site.market.forms import TableForm
from p232site.market.models import Event
from p232site.market.views.base import EventActionView, event_context


def _parties(request: HttpRequest, event_id: UUID) -> tuple[Event, list[Any]]:
    user, now = signed_in(request), arrived_at(request)
    event = contacts.event_for(user, event_id)
    trail.record("register.viewed", subject=event, by=user, at=now, register="Parties")
    return event, list(parties_of(event, now))


@require_safe
def party_list(request: HttpRequest, event_id: UUID) -> HttpResponse:
    event, parties = _parties(request, event_id)
    counts, chosen = Counter(party.reach for party in parties), request.GET.get("reach")
    parties.sort(key=lambda party: Reach.values.index(party.reach))
    page = page_of(request, [p for p in parties if chosen in (None, p.reach)], size=100)
    people = defaultdict(list)
    for party_id, name, email in [
        *signatories().filter(party__in=page).values_list("party", "user__name", "user__email"),
        *unanswered_invitations().filter(party__in=page).values_list("party", "name", "email"),
    ]:
        people[party_id].append(f"{name} ({email})")
    context = event_context(request, event_id) | {
        "page": page,
        "rows": [(party, Reach(party.reach), people[party.pk]) for party in page],
        "counts": [(reach, counts[reach]) for reach in Reach],
        "total": len(parties),
        "unreached": sum(counts[reach] for reach in UNREACHED),
        "deadline": deadline_for_all(event, Deadlines()),
        "papers": papers_open_to(signed_in(request)).filter(event=event, claim=None),
    }
    return render(request, "outreach/parties.html", context)


@require_safe
def contacts_to_fill(request: HttpRequest, event_id: UUID, ending: str) -> HttpResponse:
    rows = [
        (party.code, party.name, "", "")
        for party in _parties(request, event_id)[1]
        if party.reach in (Reach.NO_CONTACT, Reach.LAPSED)
    ]
    headings = ["Party ID", "Party name", "Contact name", "Email"]
    return table_download(f"contacts.{ending}", headings, rows)


class PartiesAction(EventActionView[FormT]):
    tab = "event_parties"

    @cached_property
    def event(self) -> Event:
        return contacts.event_for(self.user, self.kwargs["event_id"])


def plan_contacts(sent: SentTable) -> TablePlan:
    event = contacts.event_for(sent.by, sent.arguments["event_id"])
    found = read_contacts(sent.document, event)
    signing = set(signatories().values_list("party", flat=True))
    if not (needed := [each for each in found if each.party_id not in signing]):
        raise Refused("Every Party in it has a signatory, who invites its other people.")
    parties = len({each.party_id for each in needed})
    effects = [f"People to invite as signatories: {len(needed):,}. Their Parties: {parties:,}."]
    if needless := len(found) - len(needed):
        effects.append(f"Left out, as their Party has a signatory: {needless:,}.")

    def load() -> str:
        contacts.propose_contacts(event_id=event.pk, contacts=needed, **sent.acting)
        return "Nobody is invited until an administrator approves the list."

    warnings = warnings_about_names(sent.document)
    return TablePlan([*effects, *shared_addresses(needed)], load, warnings=warnings)


class UploadContacts(TableUploadView[TableForm], PartiesAction[TableForm]):
    form_class = TableForm
    template_name = "outreach/contacts_upload.html"
    title = "Upload contacts"
    confirm_button = "Ask an administrator to invite them"
    plan = staticmethod(plan_contacts)


def shared_addresses(listed: list[Contact]) -> Iterator[str]:
    """Warn of each address listed for several Parties: a slip would expose a rival's claim."""
    parties = defaultdict(list)
    for contact in listed:
        parties[contact.email].append(str(contact.party))
    for email, names in parties.items():
        if names[1:]:
            yield f"{email} would sign for, and see the claims of: {', '.join(names)}."


class Chase(PartiesAction[ChaseForm]):
    form_class = ChaseForm
    title = "Chase the Parties that have not claimed"
    introduction = (
        "Each is emailed its deadline, whether its people have accounts or only invitations. An "
        "invitation that has run out goes back to an administrator."
    )
    button = "Send the reminders"

    def perform(self, data: dict[str, Any]) -> str:
        batch = contacts.chase_parties(event_id=self.event.pk, **data, **self.acting)
        self.report(batch, "Parties being emailed")
        return self.back_url


class ApproveContacts(ActionView[Form]):
    template_name = "outreach/contacts_approve.html"
    title = "Invite first signatories"
    back_url = reverse_lazy("console:invitations")

    @cached_property
    def proposed(self) -> ContactList:
        return get_object_or_404(ContactList, pk=self.kwargs["list_id"])

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        listed = list(self.proposed.contacts.select_related("party"))
        return super().get_context_data(
            contacts=listed, shared=list(shared_addresses(listed)), **kwargs
        )

    def perform(self, data: dict[str, Any]) -> str:
        acting = {"list_id": self.kwargs["list_id"], **self.acting}
        if "turn_down" in self.request.POST:
            contacts.turn_down_contacts(**acting)
            self.confirm("Nobody has been invited. Tell the secretariat why.")
        else:
            self.report(contacts.approve_contacts(**acting), "Invitations being emailed")
        return str(self.back_url)


def tasks_for(user: User) -> Iterator[Task]:
    if Role.ADMINISTRATOR in user.roles:
        lists = ContactList.objects.exclude(proposed_by=user).select_related("event")
        for each in lists.annotate(size=Count("contacts")).order_by("proposed_at"):
            text = f"Approve {each.size:,} invitation{pluralize(each.size)} for {each.event}"
            yield Task(text, each.get_absolute_url())
    if Role.SECRETARIAT in user.roles:
        yield from _papers(user)


@backlog(PaperClaim.objects.filter(claim=None))
def _papers(unchecked: QuerySet[PaperClaim], user: User) -> Iterator[Task]:
    papers = (unchecked & papers_open_to(user)).exclude(recorded_by=user)
    for paper in papers.select_related("party"):
        url = reverse("console:paper_check", args=[paper.pk])
        yield Task(f"Check the paper claim from {paper.party}", url)
