from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from claims.models import Claim
from p232site.accounts.roles import signed_in
from p232site.core.paging import page_of


@require_safe
def queue(request: HttpRequest) -> HttpResponse:
    claims = Claim.objects.reviewable_by(signed_in(request)).select_related("party", "event")
    page = page_of(request, claims.order_by("lodged_at"))
    return render(request, "casework/queue.html", {"page": page})
