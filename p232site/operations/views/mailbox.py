"""The page on which a rehearsal's users read their mail, since it has no mail server."""

from django.conf import settings
from django.contrib.auth.decorators import login_required
from django.contrib.auth.hashers import UNUSABLE_PASSWORD_PREFIX
from django.db.models import Q
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from p232site.accounts.models import Role, User
from p232site.accounts.queries import signed_in
from p232site.core.paging import page_of
from p232site.jobs.models import Mail


@require_safe
@never_cache
def mailbox(request: HttpRequest) -> HttpResponse:
    if not settings.P232_REHEARSAL:
        raise Http404
    return _list_mail(request)


@login_required
def _list_mail(request: HttpRequest) -> HttpResponse:
    user = signed_in(request)
    readable = Q(recipient=user.email)
    # Someone who has only been invited cannot sign in to read the invitation.
    if sees_invitations := Role.SECRETARIAT in user.roles:
        can_sign_in = User.objects.exclude(password__startswith=UNUSABLE_PASSWORD_PREFIX)
        readable |= ~Q(recipient__in=can_sign_in.values("email"))
    mail = Mail.objects.filter(readable, sent_at__isnull=False).order_by("-created_at", "pk")
    context = {"page": page_of(request, mail, size=20), "sees_invitations": sees_invitations}
    return render(request, "operations/mailbox.html", context)
