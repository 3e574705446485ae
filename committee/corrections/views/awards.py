"""List for the Panel the awards whose price, instructions or other grounds changed (PRICE-8)."""

from uuid import UUID

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.views.decorators.http import require_safe

from claims.models import State
from claims.rules.checks import Check
from committee.casework.queries.access import cases_for
from committee.casework.queries.caseload import Caseload
from committee.casework.queries.facts import facts_in
from committee.casework.rules.checks import INSTRUCTIONS, PRICE
from committee.casework.rules.facts import Facts
from committee.casework.rules.review import checks_from
from committee.members.models import events_open_to
from p232site.accounts.queries import signed_in
from p232site.audit.views import record_access
from p232site.core.paging import page_of


@require_safe
def awards_in_question(request: HttpRequest, event_id: UUID) -> HttpResponse:
    user = signed_in(request)
    event = get_object_or_404(events_open_to(user), pk=event_id)
    claims = cases_for(user).filter(event=event, state=State.DETERMINED)
    page = page_of(
        request, claims.select_related("party", "event", "schedule").order_by("reference")
    )
    facts = facts_in(Caseload(page))
    rows = [(claim, checks) for claim in page if (checks := _changed_grounds(facts[claim.pk]))]
    record_access(request, "event.awards_listed", event)
    context = {"event": event, "page": page, "rows": rows}
    return render(request, "corrections/awards.html", context)


def _changed_grounds(facts: Facts) -> list[Check]:
    checks = checks_from(facts)
    return [each for each in checks if each.blocks or each.topic in (PRICE, INSTRUCTIONS)]
