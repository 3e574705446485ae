import io
import re
from datetime import timedelta

import time_machine
from django.core.management import call_command
from django.utils import timezone
from playwright.sync_api import expect

from p232site.accounts.models import User
from tests.support.accounts import code_from, enrol, link_sent_to
from tests.support.browser import assert_accessible, download, follow, press, sign_in
from tests.support.people import PASSWORD, make_party, make_signatory


def heading(page, name):
    expect(page.get_by_role("heading", level=1)).to_contain_text(name)


def check(page, name):
    heading(page, name)
    assert_accessible(page)


def watched(page, complaints):
    """Collects whatever the content security policy blocks, and any script's error."""
    page.on("console", lambda said: "Content Security" in said.text and complaints.append(said))
    page.on("pageerror", lambda error: complaints.append(error))
    return page


def open_account(page, link):
    page.goto(link)
    page.get_by_label("Choose a password").fill(PASSWORD)
    page.get_by_label("Type it again").fill(PASSWORD)
    press(page, "Continue")
    heading(page, "Set up two-step sign-in")


def fill_invitation(page, name, email):
    page.get_by_label("Full name").fill(name)
    page.get_by_label("Email address").fill(email)


def plug_in_passkey(page):
    devtools = page.context.new_cdp_session(page)
    devtools.send("WebAuthn.enable")
    options = {"protocol": "ctap2", "transport": "internal", "hasResidentKey": True}
    options |= {"hasUserVerification": True, "isUserVerified": True}
    devtools.send("WebAuthn.addVirtualAuthenticator", {"options": options})


def test_from_the_first_command_to_a_party_that_manages_its_own_people(browse):
    party, complaints = make_party("NORTH", "Northern Example Power"), []
    printed = io.StringIO()
    call_command("create_administrator", "ada@example.org", name="Ada Example", stdout=printed)

    # The administrator uses an authenticator app, with no JavaScript.
    admin = browse(javascript=False)
    open_account(admin, re.search(r"http\S+", printed.getvalue())[0])
    admin.goto("/console/")
    follow(admin, "Set up an authenticator app")
    admin.get_by_label("Code", exact=True).fill(code_from(admin.locator("code").inner_text()))
    press(admin, "Continue")
    codes = download(admin, "Download the codes").decode().split()
    press(admin, "Sign out")
    admin = watched(browse(), complaints)
    sign_in(admin, "ada@example.org", PASSWORD)
    admin.get_by_label("Code").fill("000000")
    press(admin, "Continue")
    expect(admin.get_by_role("alert")).to_contain_text("not accepted")
    check(admin, "Finish signing in")
    admin.get_by_label("Code").fill(codes[0])
    press(admin, "Continue")
    follow(admin, "People")
    follow(admin, "first signatory")
    admin.get_by_label("Party").select_option(label=str(party))
    fill_invitation(admin, "Sam Example", "sam@example.org")
    press(admin, "Send the invitation")
    check(admin, "Open invitations")

    # The signatory uses a passkey, on a phone.
    sam = watched(browse(width=375), complaints)
    plug_in_passkey(sam)
    sam.goto(link_sent_to("sam@example.org"))
    check(sam, "Set up your account")
    open_account(sam, sam.url)
    assert_accessible(sam)
    follow(sam, "Add a passkey")
    sam.get_by_label("this passkey alone").check()
    check(sam, "Add a passkey")
    press(sam, "Add the passkey")
    check(sam, "Keep your recovery codes")
    follow(sam, "Your account")
    check(sam, "Your account")
    follow(sam, "Remove Passkey 1")
    press(sam, "Remove the passkey")
    expect(sam.get_by_role("alert")).to_contain_text("You must keep a second step")
    check(sam, "Remove this passkey")
    press(sam, "Sign out")
    sign_in(sam, "sam@example.org", PASSWORD)
    heading(sam, "Finish signing in")
    press(sam, "Use a passkey")
    press(sam, "Sign out")
    follow(sam, "Sign in")
    check(sam, "Sign in")
    press(sam, "Use a passkey")
    follow(sam, "Your people")
    follow(sam, "Invite someone")
    fill_invitation(sam, "Pip Example", "pip@example.org")
    sam.get_by_label("Preparer").check()
    check(sam, "Invite someone")
    press(sam, "Send the invitation")
    check(sam, "Your people")
    expect(sam.get_by_role("row", name="Pip Example")).to_contain_text("Invited")

    # The phone is lost.
    admin.goto("/console/people/")
    check(admin, "People")
    follow(admin, "Sam Example")
    expect(admin.get_by_text("Signed in by passkey")).to_be_visible()
    check(admin, "Sam Example")
    follow(admin, "Reset two-step sign-in")
    press(admin, "Reset two-step sign-in")
    expect(admin.get_by_role("status")).to_contain_text("has been reset")
    sam.reload()
    heading(sam, "Sign in")
    sign_in(sam, "sam@example.org", PASSWORD)
    follow(sam, "Set up an authenticator app")
    check(sam, "Set up an authenticator app")
    assert User.objects.count() == 2
    assert complaints == []


def test_an_idle_person_is_warned_can_stay_and_is_otherwise_signed_out(browse, settings):
    settings.P232_MFA_REQUIRED = False
    page = browse(make_signatory(make_party()))
    page.clock.install()
    page.goto("/accounts/password/change/")
    check(page, "Change your password")
    warning = page.get_by_role("dialog", name="You are about to be signed out")
    with time_machine.travel(timezone.now() + timedelta(minutes=29)):
        page.clock.fast_forward("29:00")
        expect(warning).to_be_visible()
        assert_accessible(page)
        with page.expect_response("**/session/") as reply:
            press(page, "Stay signed in")
        assert reply.value.json()["seconds_left"] > 29 * 60
    page.reload()
    with time_machine.travel(timezone.now() + timedelta(minutes=60)):
        page.clock.fast_forward("31:00")
        expect(page.get_by_role("status")).to_contain_text("30 minutes without activity")
    follow(page, "I have forgotten my password")
    check(page, "Reset your password")


def test_the_remaining_account_pages_are_ours_and_accessible(browse, settings):
    settings.P232_MFA_REQUIRED = False
    person = enrol(make_signatory(make_party()))
    page = browse(person, width=375)
    for address, name in {
        "confirm/": "Confirm that it is you",
        "2fa/app/remove/": "Remove your authenticator app",
        "2fa/codes/new/": "Make new recovery codes",
        "invitation/lapsed/": "That invitation no longer works",
        "logout/": "Sign out",
    }.items():
        page.goto(f"/accounts/{address}")
        check(page, name)
    for answer in ["Check your email"] * 3 + ["Too many tries"]:
        page.goto("/accounts/password/reset/")
        page.get_by_label("Email address").fill(person.email)
        press(page, "Send the link")
        heading(page, answer)
    assert_accessible(page)
    page.goto(link_sent_to(person.email))
    check(page, "Choose a new password")
