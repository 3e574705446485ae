"""Middleware that removes uploaded files which were stored, then refused by their action."""

from http import HTTPStatus

from django.http import HttpRequest, HttpResponse
from django.utils import timezone

from p232site.core.arrival import Handler
from p232site.files.actions.removal import remove_unused
from p232site.files.actions.storage import noting_uploads
from p232site.files.models import StoredFile


def discard_refused_uploads(get_response: Handler) -> Handler:
    def middleware(request: HttpRequest) -> HttpResponse:
        with noting_uploads() as stored:
            response = get_response(request)
        # After an error the database may be down, so leave them to the retention sweep.
        if stored and response.status_code < HTTPStatus.INTERNAL_SERVER_ERROR:
            remove_unused(StoredFile.objects.filter(pk__in=stored), now=timezone.now())
        return response

    return middleware
