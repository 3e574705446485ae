"""A real browser on a live server."""

import os
import re
import shutil
from contextlib import ExitStack, nullcontext
from pathlib import Path

import pytest

from tests.support.needs import lacking

WCAG_22_AA = ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa"]
# The shell is the same engine with no window around it, and opens a page in half the time.
CHROMIUMS = ["chromium-headless-shell", "chromium", "chromium-browser"]


@pytest.fixture(scope="module")
def browser():
    path = next(filter(None, map(shutil.which, CHROMIUMS)), None)
    if path is None:
        lacking("Chromium on the PATH")
    from playwright.sync_api import expect, sync_playwright

    expect.set_options(timeout=30_000)
    # Playwright keeps an event loop in this thread, which Django would take for async code.
    with pytest.MonkeyPatch.context() as patch, sync_playwright() as playwright:
        patch.setenv("DJANGO_ALLOW_ASYNC_UNSAFE", "1")
        yield playwright.chromium.launch(executable_path=path, args=["--disable-gpu"])


@pytest.fixture
def browse(browser, live_server, settings):
    """Opens a page in a browser of its own: `browse(user)`, or `browse()` for a visitor."""
    from django.test import Client

    settings.P232_BASE_URL = live_server.url

    def open_page(user=None, *, javascript=True, width=1280):
        context = browser.new_context(
            base_url=live_server.url,
            java_script_enabled=javascript,
            viewport={"width": width, "height": 900},
        )
        contexts.callback(context.close)
        context.set_default_timeout(30_000)
        if user is not None:
            client = Client()
            client.force_login(user)
            name = settings.SESSION_COOKIE_NAME
            cookie = {"name": name, "value": client.cookies[name].value, "url": live_server.url}
            context.add_cookies([cookie])
        return context.new_page()

    with ExitStack() as contexts:
        yield open_page


def follow(page, name):
    page.get_by_role("link", name=name).first.click()


def press(page, name):
    button = page.get_by_role("button", name=name).first
    # A form that saves as it is typed sends itself only once its last save is through.
    button.wait_for()
    deferred = button.and_(page.locator("html:has(#autosave) form:has([name=revision]) *")).count()
    with page.expect_navigation() if deferred else nullcontext():
        button.click()


def download(page, name):
    with page.expect_download() as started:
        follow(page, name)
    return started.value.path().read_bytes()


def sign_in(page, email, password):
    page.goto("/accounts/login/")
    page.get_by_label("Email").fill(email)
    page.get_by_label("Password").fill(password)
    page.get_by_role("button", name="Sign in", exact=True).click()


def assert_accessible(page):
    """No WCAG 2.2 AA violation. With P232_TEST_SCREENSHOTS set to a folder, keeps a picture too."""
    from axe_playwright_python.sync_playwright import Axe

    if os.environ.get("P232_TEST_AXE") == "off":
        return
    if folder := os.environ.get("P232_TEST_SCREENSHOTS"):
        name = re.sub(r"\W+", "-", page.title().rsplit(" – ", 1)[0]).lower()
        page.screenshot(path=Path(folder) / f"{name}.png", full_page=True)
    options = {"runOnly": {"type": "tag", "values": WCAG_22_AA}, "resultTypes": ["violations"]}
    results = Axe().run(page, options=options)
    assert results.violations_count == 0, f"{page.url}\n{results.generate_report()}"
