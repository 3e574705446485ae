"""A real browser on a live server."""

import asyncio
import os
import re
import shutil
from contextlib import ExitStack, nullcontext
from pathlib import Path

import pytest
from django.db import connections
from pytest_django.live_server_helper import LiveServer

from tests.support.needs import lacking, need_pango
from tests.support.people import PASSWORD

WCAG_22_AA = ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa"]
# The shell is the same engine with no window around it, and opens a page in half the time.
SHELL = "chromium-headless-shell"
CHROMIUMS = [SHELL, "chromium", "chromium-browser"]
# Fewer processes, and no new frame for each page. These displace the features that Playwright
# enables, one of which keeps a whole Chromium from calling its maker, so they are for the shell.
LEAN = [
    "--in-process-gpu",
    "--enable-features=NetworkServiceInProcess2,RenderDocument:level/crashed-frame",
]


@pytest.fixture(scope="session")
def chromium():
    """The browser, and the event loop that Playwright talks to it on."""
    path = next(filter(None, map(shutil.which, CHROMIUMS)), None)
    if path is None:
        lacking("Chromium on the PATH")
    from playwright.sync_api import expect, sync_playwright

    expect.set_options(timeout=30_000)
    with sync_playwright() as playwright:
        loop = asyncio.get_running_loop()
        switches = ["--disable-gpu", *(LEAN if path.endswith(SHELL) else [])]
        launched = playwright.chromium.launch(executable_path=path, args=switches)
        asyncio._set_running_loop(None)
        yield launched, loop
        asyncio._set_running_loop(loop)


@pytest.fixture
def browser(chromium, monkeypatch):
    """Django takes a running loop for async code, so no other test is left with Playwright's."""
    launched, loop = chromium
    monkeypatch.setenv("DJANGO_ALLOW_ASYNC_UNSAFE", "1")
    asyncio._set_running_loop(loop)
    yield launched
    connections.close_all()  # Django gives async code a connection of its own
    asyncio._set_running_loop(None)


@pytest.fixture(scope="session")
def live_server():
    """pytest-django's, but leaving static files to the product, which lets a browser keep them."""
    need_pango()
    server = LiveServer("localhost", start=False)
    server.thread.static_handler = lambda application: application
    server.start()
    yield server
    server.stop()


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


def click(control):
    """A click returns once the next page begins, when `all()` or `count()` would find nothing."""
    control.click()
    control.page.wait_for_load_state()


def follow(page, name):
    click(page.get_by_role("link", name=name).first)


def press(page, name):
    button = page.get_by_role("button", name=name).first
    # A form that saves as it is typed sends itself only once its last save is through.
    button.wait_for()
    deferred = button.and_(page.locator("html:has(#autosave) form:has([name=revision]) *")).count()
    with page.expect_navigation() if deferred else nullcontext():
        click(button)


def download(page, name):
    with page.expect_download() as started:
        follow(page, name)
    return started.value.path().read_bytes()


def paste(page, label, text):
    """Paste over whatever a field holds, through the real clipboard."""
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    page.get_by_label(label, exact=True).select_text()
    page.evaluate("text => navigator.clipboard.writeText(text)", text)
    page.keyboard.press("Control+V")


def questions_on_leaving(page):
    """Stay whenever the browser asks whether to leave, and add each question to the list."""
    asked = []

    def stay(dialog):
        asked.append(dialog.type)
        dialog.dismiss()

    page.on("dialog", stay)
    return asked


def sign_in(page, email, password):
    page.goto("/accounts/login/")
    page.get_by_label("Email").fill(email)
    page.get_by_label("Password").fill(password)
    click(page.get_by_role("button", name="Sign in", exact=True))


def assert_accessible(page):
    """No WCAG 2.2 AA violation. With P232_TEST_SCREENSHOTS set to a folder, keeps a picture too."""
    from axe_playwright_python.sync_playwright import Axe

    page.wait_for_load_state()  # a page that has yet to get its styles would fail on sizes
    if folder := os.environ.get("P232_TEST_SCREENSHOTS"):
        name = re.sub(r"\W+", "-", page.title().rsplit(" – ", 1)[0]).lower()
        page.screenshot(path=Path(folder) / f"{name}.png", full_page=True)
    options = {"runOnly": {"type": "tag", "values": WCAG_22_AA}, "reporter": "no-passes"}
    results = Axe().run(page, options=options)
    assert results.violations_count == 0, f"{page.url}\n{results.generate_report()}"


def sign(page, button):
    """Tick every box on a signed form, and give the password."""
    for box in page.locator("[name=declared], [name=acknowledged]").all():
        box.check()
    page.get_by_label("Your password").fill(PASSWORD)
    press(page, button)
