from collections.abc import Iterator

from django.db.models import Q, QuerySet
from django.urls import reverse

from p232site.accounts.models import Role, User
from p232site.console.backlogs import backlog
from p232site.console.site import Pages, Task, console
from p232site.market.models import Direction, Event
from p232site.market.queries.instructions import RECORDERS
from p232site.market.views.base import EVENT_ROLES, PRICE_ROLES
from pricing.imbalance.actions.approval import APPROVERS
from pricing.imbalance.models import SinglePrice
from pricing.imbalance.queries.days_used import excluded_before, why_outdated
from pricing.imbalance.views import comparison, exclusions, prices

_prices = Pages("events/<uuid:event_id>/prices/", [Role.SECRETARIAT])
_prices.add("", prices.event_prices, "event_prices", PRICE_ROLES)
_prices.add("new/", prices.DerivePrice, "price_new")
_prices.add("table/", prices.EnterPriceTable, "price_table")
_prices.add("compare/", comparison.compare, "price_comparison", PRICE_ROLES)
_prices.add("<uuid:price_id>/", prices.price, "price", PRICE_ROLES)
_prices.add(
    "<uuid:price_id>/periods/<int:number>/", prices.price_period, "price_period", PRICE_ROLES
)
_prices.add("<uuid:price_id>/correct/", prices.CorrectPrice, "price_correct")
_prices.add("<uuid:price_id>/choose/", prices.ChoosePrice, "price_choose")
_prices.add("<uuid:price_id>/approve/", prices.ApprovePrice, "price_approve", APPROVERS)

_exclusions = Pages("events/exclusions/", RECORDERS)
_exclusions.add("", exclusions.exclusion_list, "exclusions", EVENT_ROLES)
_exclusions.add("new/", exclusions.RecordExclusion, "exclusion_new")
_exclusions.add("upload/", exclusions.UploadExclusions, "exclusions_upload")
_exclusions.add("<uuid:exclusion_id>/remove/", exclusions.RemoveExclusion, "exclusion_remove")


_DECIDED = SinglePrice.objects.exclude(status=SinglePrice.Status.CANDIDATE)
_NEEDS_A_PRICE = Q(suspended_from__isnull=False) | Q(directions__kind=Direction.Kind.SINGLE_PRICE)


def price_tasks(user: User) -> Iterator[Task]:
    if Role.SECRETARIAT in user.roles:
        yield from _unpriced(user)
        yield from _to_correct(user)
    if user.roles.intersection(APPROVERS):
        yield from _to_approve(user)


@backlog(Event.objects.filter(_NEEDS_A_PRICE).exclude(pk__in=_DECIDED.values("event")))
def _unpriced(events: QuerySet[Event], user: User) -> Iterator[Task]:
    for event in events.distinct():
        url = reverse("console:event_prices", args=[event.pk])
        yield Task(f"Put a Single Imbalance Price to the Panel for {event}", url)


@backlog(SinglePrice.objects.approved().exclude(days=None).exclude(corrections__in=_DECIDED))
def _to_correct(standing: QuerySet[SinglePrice], user: User) -> Iterator[Task]:
    latest_first = list(standing.select_related("event").order_by("-event__starts_at"))
    excluded = excluded_before(latest_first[0].event) if latest_first else {}
    for price in latest_first:
        if why_outdated(price, excluded):
            text = f"Put a corrected Single Imbalance Price to the Panel for {price.event}"
            yield Task(text, prices.price_url(price))


@backlog(SinglePrice.objects.filter(status=SinglePrice.Status.CHOSEN))
def _to_approve(chosen: QuerySet[SinglePrice], user: User) -> Iterator[Task]:
    for price in chosen.select_related("event"):
        text = f"Record the Authority's approval of the price for {price.event}"
        yield Task(text, prices.price_url(price))


console.add_tasks(price_tasks)
