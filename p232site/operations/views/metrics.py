"""The service's health in Prometheus's text format, for whoever holds `P232_METRICS_TOKEN`."""

from collections.abc import Iterator, Mapping
from datetime import datetime
from http import HTTPStatus

from django.conf import settings
from django.http import HttpRequest, HttpResponse, HttpResponseNotFound
from django.utils import timezone
from django.utils.crypto import constant_time_compare

from p232site.operations.processes.health import Health


def metrics(request: HttpRequest) -> HttpResponse:
    if not (token := settings.P232_METRICS_TOKEN):
        return HttpResponseNotFound()
    if not constant_time_compare(request.headers.get("Authorization", ""), f"Bearer {token}"):
        return HttpResponse(status=HTTPStatus.UNAUTHORIZED, headers={"WWW-Authenticate": "Bearer"})
    return HttpResponse(_gauges(timezone.now()), content_type="text/plain; version=0.0.4")


def _gauges(now: datetime) -> Iterator[str]:
    health = Health.at(now)
    sweeps = {f'{{sweep="{sweep.name}"}}': sweep for sweep in health.sweeps}
    backed_up_at = health.backup.succeeded_at
    yield _gauge("troubles", "Things that need attention.", {"": len(health.troubles)})
    yield _gauge(
        "process_up",
        "Whether it was heard from in the last two minutes.",
        {f'{{process="{part}"}}': int(alive) for part, alive in health.alive.items()},
    )
    yield _gauge(
        "sweep_last_success_timestamp_seconds",
        "When it last succeeded, or 0.",
        {at: int(s.succeeded_at.timestamp()) if s.succeeded_at else 0 for at, s in sweeps.items()},
    )
    yield _gauge(
        "sweep_ok",
        "0 if its latest run failed, or it is overdue.",
        {labels: int(sweep.is_well) for labels, sweep in sweeps.items()},
    )
    yield _gauge("jobs_failed", "Jobs that wait for a person.", {"": health.failed_jobs})
    yield _gauge("jobs_overdue", "Jobs not done after 15 minutes.", {"": health.overdue_jobs})
    yield _gauge("mail_refused", "Mail refused for its address.", {"": health.refused_mail})
    yield _gauge(
        "backup_age_seconds",
        "Time since the last whole backup was begun.",
        {"": int((now - backed_up_at).total_seconds()) if backed_up_at else "+Inf"},
    )


def _gauge(name: str, meaning: str, values: Mapping[str, int | str]) -> str:
    """Format one gauge. `values` holds each sample, by its labels."""
    samples = "".join(f"p232_{name}{labels} {value}\n" for labels, value in values.items())
    return f"# HELP p232_{name} {meaning}\n# TYPE p232_{name} gauge\n{samples}"
