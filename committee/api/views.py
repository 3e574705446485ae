from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from committee.api.reference import operations_by_topic
from p232site.accounts.models import PartyRole


@require_safe
def reference(request: HttpRequest) -> HttpResponse:
    signs = PartyRole.SIGNATORY in getattr(request.user, "party_roles", {}).values()
    return render(request, "api/reference.html", {"topics": operations_by_topic(), "signs": signs})
