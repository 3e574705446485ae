"""What the Lead Party sees of its payments: never another Party's share."""

from decimal import Decimal
from itertools import pairwise

from django.contrib.auth.decorators import login_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from claims.views.base import own_claim, record_view
from committee.payments.documents import working_of


@require_safe
@login_required
def own_payments(request: HttpRequest, reference: str) -> HttpResponse:
    claim = own_claim(request, reference)
    record_view(request, claim, page=request.path)
    instructed = claim.payments.instructed().select_related("decision__outcome")
    payments = list(instructed.prefetch_related("decision__schedule__periods"))
    # Each was built on the one before it, which is already here.
    for previous, payment in pairwise(payments):
        payment.previous = previous
    workings = [
        working_of(payment) | {"own_share": Decimal(payment.charges.get(claim.party.code, 0))}
        for payment in reversed(payments)
    ]
    return render(request, "payments/party.html", {"claim": claim, "workings": workings})
