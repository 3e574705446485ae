"""Which tests are in the quick suite, which need only one database, and which start first."""

import pytest

SERVICES = {"db", "transactional_db", "live_server", "broker_in_use"}
SLOW = {"browser", "servers", "live_server"}


def pytest_addoption(parser):
    parser.addoption(
        "--quick", action="store_true", help="leave out the slow tests, as well as any that -m does"
    )


@pytest.hookimpl(wrapper=True)
def pytest_collection_modifyitems(config, items):
    for item in items:
        _add_implied_markers(item)
    yield
    if config.getoption("quick"):
        config.hook.pytest_deselected(items=[item for item in items if _is(item, "slow")])
        items[:] = [item for item in items if not _is(item, "slow")]
    # Left to the end, one long file would keep the other processes waiting.
    long_files = {item.path for item in items if _is(item, "slow") or _is(item, "main_job")}
    items.sort(key=lambda item: (item.path not in long_files, item.path))


def _add_implied_markers(item):
    if not (SERVICES.intersection(item.fixturenames) or _is(item, "django_db")):
        item.add_marker(pytest.mark.standalone)
    if "browser" in item.fixturenames:
        item.add_marker(pytest.mark.browser)
    if SLOW.intersection(item.fixturenames) and not _is(item, "main_job"):
        item.add_marker(pytest.mark.slow)


def _is(item, marker):
    return item.get_closest_marker(marker) is not None
