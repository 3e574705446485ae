"""A page that hands a large run's step to the worker, and shows its progress meanwhile."""

import json
from functools import cached_property
from http import HTTPStatus
from typing import Any

from django.core.serializers.json import DjangoJSONEncoder
from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import redirect, render

from committee.payments.actions.long_steps import Json, Step, take_as_asked
from p232site.accounts.views import ActionView
from p232site.core.errors import Refused
from p232site.core.forms import FormT
from p232site.files.actions.background import start_background_request
from p232site.files.models import BackgroundRequest
from p232site.files.views.background import background_request_of
from p232site.jobs.models import Job
from p232site.jobs.worker import heartbeat

_MOST_TAKEN_AT_ONCE = 100  # awards: a second or two of work
_MOST_JOBS_AHEAD = 10


class LongStep(ActionView[FormT]):
    """`perform` calls `take`, and `conclude` gets the outcome, whether now or from the worker."""

    doing: str

    def conclude(self, outcome: Json) -> str:
        """Say what was done, and return the address to go to next."""
        raise NotImplementedError

    def take(self, step: Step, awards: int, **arguments: object) -> str:
        asked = json.loads(json.dumps(arguments, cls=DjangoJSONEncoder))
        if awards <= _MOST_TAKEN_AT_ONCE or not self._worker_is_free():
            return self.conclude(step(asked, self.user, self.now))
        typed = self.typed.copy()
        typed.pop("csrfmiddlewaretoken", None)
        kept = {"step": step.__name__, "asked": asked, "awards": awards, "typed": typed.urlencode()}
        return start_background_request(
            take_as_asked, kept, address=self.request.path, **self.acting
        ).get_absolute_url()

    @cached_property
    def typed(self) -> QueryDict:
        """What was sent in the form, either now or when the worker was asked."""
        return QueryDict(self._work.arguments["typed"]) if self._work else self.request.POST

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        if not (work := self._work):
            return super().get(request, *args, **kwargs)
        if not work.finished_at:
            return self._progress(work)
        if problems := work.outcome.get("problems"):
            form = self.get_form_class()(**self.get_form_kwargs() | {"data": self.typed})
            form.add_refusal(Refused(*problems))
            return self.form_invalid(form)
        return redirect(self.conclude(work.outcome))

    @cached_property
    def _work(self) -> BackgroundRequest | None:
        return None if self.request.method == "POST" else background_request_of(self.request)

    def _worker_is_free(self) -> bool:
        """Behind a block's notices, a step would wait far longer than it takes in the page."""
        ahead = Job.objects.filter(
            state=Job.State.WAITING, priority=Job.Priority.USUAL, due_at__lte=self.now
        )
        return heartbeat.is_alive(heartbeat.WORKER, self.now) and ahead.count() <= _MOST_JOBS_AHEAD

    def _progress(self, work: BackgroundRequest) -> HttpResponse:
        context = {
            "doing": self.doing,
            "awards": work.arguments["awards"],
            "seconds": int((self.now - work.asked_at).total_seconds()),
            "has_worker": heartbeat.is_alive(heartbeat.WORKER, self.now),
        }
        page = render(self.request, "payments/run_progress.html", context)
        page.status_code, page["Refresh"] = HTTPStatus.ACCEPTED, "2"
        return page
