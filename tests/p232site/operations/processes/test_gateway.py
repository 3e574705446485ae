from datetime import UTC, datetime
from io import BytesIO

import pytest

from p232site.core.arrival import ARRIVED_AT
from p232site.operations.processes.gateway import gateway

NOW = datetime(2026, 3, 31, 0, 0, 2, tzinfo=UTC)


def as_django_sees(**headers):
    sent = {"REMOTE_ADDR": "127.0.0.1", "wsgi.url_scheme": "http", "wsgi.input": BytesIO()}
    return gateway(lambda environ, start: environ)(sent | {ARRIVED_AT: NOW} | headers, None)


@pytest.mark.parametrize(
    ("proxies", "address", "scheme"),
    [(0, "127.0.0.1", "http"), (1, "192.0.2.3", "https"), (2, "192.0.2.2", "https")],
)
def test_only_what_our_own_proxies_added_is_believed(settings, proxies, address, scheme):
    settings.P232_PROXIES = proxies
    seen = as_django_sees(
        HTTP_X_FORWARDED_FOR="192.0.2.1, 192.0.2.2,192.0.2.3", HTTP_X_FORWARDED_PROTO="https"
    )
    assert (seen["REMOTE_ADDR"], seen["wsgi.url_scheme"]) == (address, scheme)


@pytest.mark.parametrize(
    ("header", "stamp", "seconds_earlier"),
    [
        ("X-Request-Start", f"t={NOW.timestamp() - 3.5}", 3.5),
        ("", f"t={NOW.timestamp() - 3.5}", 0),
        ("X-Request-Start", f"t={NOW.timestamp() - 301}", 0),
        ("X-Request-Start", f"t={NOW.timestamp() + 1}", 0),
        *(("X-Request-Start", nonsense, 0) for nonsense in ("", "t=nan", "t=1e300", "soon")),
    ],
)
def test_the_proxys_time_counts_only_if_asked_for_and_plausible(
    settings, header, stamp, seconds_earlier
):
    settings.P232_ARRIVAL_HEADER = header
    arrived = as_django_sees(HTTP_X_REQUEST_START=stamp)[ARRIVED_AT]
    assert (NOW - arrived).total_seconds() == seconds_earlier
