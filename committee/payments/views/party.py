"""What the Lead Party sees of its payments: never another Party's share."""

from decimal import Decimal

from django.contrib.auth.decorators import login_required
from django.db.models import Prefetch
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from claims.models import Outcome
from claims.queries.claim_windows import Window
from claims.queries.series import claims_in
from claims.views.base import own_claim, record_view
from committee.decisions.models import Decision
from committee.payments.documents import calculation_context
from committee.payments.models import Payment
from committee.payments.queries.amounts import prefetch_amounts


@require_safe
@login_required
def own_payments(request: HttpRequest, reference: str) -> HttpResponse:
    claim = own_claim(request, reference)
    record_view(request, claim, "payments_viewed", page=request.path)
    decisions = Decision.objects.select_related("claim", "outcome", "schedule")
    instructed = Payment.objects.on_account_of(claim).instructed().select_related("claim")
    payments = list(
        instructed.prefetch_related(
            Prefetch("awards", decisions), Prefetch("awards_before", decisions)
        )
    )
    prefetch_amounts([d for p in payments for d in (*p.awards.all(), *p.awards_before.all())])
    workings = [
        calculation_context(payment)
        | {"own_share": Decimal(payment.charges.get(claim.party.code, 0))}
        for payment in reversed(payments)
    ]
    # Only what the Party has been told counts: awards with a notice, and instructions approved.
    notified = Outcome.objects.issued().filter(claim__in=claims_in(Window.of(claim)))
    awarded = sum(filter(None, dict(notified.values_list("claim", "award")).values()))
    to_repay = max(sum(payment.principal for payment in payments) - awarded, 0)
    context = {"claim": claim, "workings": workings, "to_repay": to_repay}
    return render(request, "payments/party.html", context)
