"""A Party's page for its tokens."""

from functools import cached_property
from typing import Any
from uuid import UUID

from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.contrib.auth.mixins import LoginRequiredMixin
from django.core.exceptions import PermissionDenied
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST
from django.views.generic import FormView

from claims.api.actions import issue_token, revoke_token
from claims.api.forms import TokenForm
from claims.api.models import Token
from p232site.accounts.models import PartyRole, User
from p232site.accounts.queries import signed_in
from p232site.core.arrival import arrived_at
from p232site.market.models import Party


def _parties_signed_for(user: User) -> QuerySet[Party]:
    return Party.objects.filter(memberships__user=user, memberships__role=PartyRole.SIGNATORY)


class TokensView(LoginRequiredMixin, FormView[TokenForm]):
    template_name = "api/tokens.html"
    form_class = TokenForm

    @cached_property
    def parties(self) -> QuerySet[Party]:
        if not (parties := _parties_signed_for(signed_in(self.request))):
            raise PermissionDenied("Only a Party's signatories can manage its tokens.")
        return parties

    def get_form_kwargs(self) -> dict[str, Any]:
        return super().get_form_kwargs() | {"parties": self.parties}

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        working = Token.objects.working(arrived_at(self.request)).filter(party__in=self.parties)
        tokens = working.select_related("party", "created_by")
        return super().get_context_data(tokens=tokens, **kwargs)

    def form_valid(self, form: TokenForm) -> HttpResponse:
        party, name, days = (form.cleaned_data[field] for field in ("party", "name", "days"))
        by, now = signed_in(self.request), arrived_at(self.request)
        secret = issue_token(party_id=party.pk, name=name, days=int(days), by=by, now=now)
        # Show the secret here, not after a redirect, so that it is never stored in a session.
        return render(self.request, "api/new_token.html", {"secret": secret, "name": name})


@require_POST
@login_required
def revoke(request: HttpRequest, token_id: UUID) -> HttpResponse:
    user = signed_in(request)
    token = get_object_or_404(Token, pk=token_id, party__in=_parties_signed_for(user))
    revoke_token(token_id=token.pk, by=user, now=arrived_at(request))
    messages.success(request, f"The token “{token}” no longer works.")
    return redirect("api_pages:tokens")
