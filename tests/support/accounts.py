"""An authenticator app, for tests that sign in as people really do."""

import base64
import hashlib
import re
import time
from collections import defaultdict

from allauth.mfa.totp.internal import auth as totp
from django.test import Client

from p232site.jobs.models import Mail
from tests.support.people import PASSWORD

_last_step = defaultdict(int)


def secret_for(email):
    return base64.b32encode(hashlib.sha1(email.encode()).digest()).decode()


def enrol(user):
    """Give the person an authenticator app whose codes `next_code` knows."""
    totp.TOTP.activate(user, secret_for(user.email))
    _last_step.pop(user.email, None)
    return user


def code_from(secret, step=None):
    return totp.format_hotp_value(totp.hotp_value(secret, step or int(time.time() // 30)))


def next_code(email):
    """A code works once, so a third sign-in within half a minute waits for the clock."""
    _last_step[email] = step = max(_last_step[email] + 1, int(time.time() // 30))
    time.sleep(max(0, (step - 1) * 30 - time.time()))
    return code_from(secret_for(email), step)


def signed_in_with_code(user):
    """A test client that has been through both steps."""
    if not user.authenticator_set.exists():
        enrol(user)
    client = with_password(user)
    client.post("/accounts/2fa/authenticate/", {"code": next_code(user.email)})
    assert client.session["_auth_user_id"] == str(user.pk)
    return client


def with_password(user):
    client = Client()
    client.post("/accounts/login/", {"login": user.email, "password": PASSWORD})
    return client


def mail_to(address):
    return list(Mail.objects.filter(recipient=address).order_by("created_at"))


def link_sent_to(address):
    """The path of the newest link to an account page."""
    bodies = "".join(mail.body for mail in mail_to(address))
    return re.findall(r"/accounts/\S+", bodies)[-1]
