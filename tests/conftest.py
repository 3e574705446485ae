import pytest
from django.core.cache import cache
from hypothesis import HealthCheck, settings

from p232site.core.collector import collect_rarely

pytest_plugins = [
    "tests.support.needs",
    "tests.support.browser",
    "tests.support.jobs",
    "tests.support.database",
    "tests.support.migrated",
    "tests.support.selection",
    "tests.support.servers",
]

settings.register_profile(
    "seeded", derandomize=True, deadline=None, suppress_health_check=[HealthCheck.too_slow]
)
settings.load_profile("seeded")


collect_rarely()


@pytest.fixture(autouse=True)
def forget_rate_limits():
    cache.clear()


@pytest.fixture
def client_for(db):
    """A test client signed in as the given person."""
    from django.test import Client

    def sign_in(user):
        client = Client()
        client.force_login(user)
        return client

    return sign_in
