"""Which tests need run on only one database, and which should start first."""

import pytest

SERVICES = {"db", "transactional_db", "live_server", "broker_in_use"}
SLOW = {"browser", "servers", "live_server"}


@pytest.hookimpl(wrapper=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if not (SERVICES.intersection(item.fixturenames) or item.get_closest_marker("django_db")):
            item.add_marker(pytest.mark.standalone)
        if "browser" in item.fixturenames:
            item.add_marker(pytest.mark.browser)
    yield
    # Left to the end, one long file would keep the other processes waiting.
    slow_files = {item.path for item in items if _is_slow(item)}
    items.sort(key=lambda item: (item.path not in slow_files, item.path))


def _is_slow(item):
    return SLOW.intersection(item.fixturenames) or item.get_closest_marker("slow")
