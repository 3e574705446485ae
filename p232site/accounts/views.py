from django.contrib.auth.decorators import login_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.views.decorators.http import require_safe

from p232site.accounts.roles import signed_in


@require_safe
@login_required
def start(request: HttpRequest) -> HttpResponse:
    """Send someone who has just signed in to where their work is."""
    user = signed_in(request)
    return redirect("console:index" if user.roles and not user.party_roles else "claims:home")
