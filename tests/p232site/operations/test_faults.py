"""Claims are lodged and determined while the service is being killed.

On SQLite the service is `p232 serve`. On PostgreSQL it is gunicorn, Celery and its own Redis.
"""

import hashlib
import os
import random
import re
import signal
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from decimal import Decimal

import httpx
from django.conf import settings
from django.db import connection
from django.db.models import Sum
from django.urls import reverse

from claims.models import Claim
from claims.queries.signed_content import digest_of
from p232site.accounts.models import Membership, PartyRole
from p232site.audit.queries import entries_about
from p232site.jobs.models import Job, Mail
from p232site.operations.queries import verify
from tests.support.accounts import enrol
from tests.support.casework import assess, refer
from tests.support.claims import make_draft, priced_shutdown
from tests.support.committee import a_secretary, make_committee
from tests.support.jobs import process_environment, wait_until
from tests.support.pdf import pdf_text
from tests.support.people import PASSWORD, make_party, make_user
from tests.support.servers import documented, free_port
from tests.support.service import answers, children_of, post_form, signed_in_client
from tests.support.sittings import adjourn, hear, move, vote

KILLS = int(os.environ.get("P232_TEST_KILLS", 6))
SEED = int(os.environ.get("P232_TEST_SEED", 232))
CLAIMS = (KILLS + 1) // 2


def other_than_mail():
    return Job.objects.exclude(function__endswith=".send_mail")


class Embedded:
    victims = ("web", "worker", "web", "worker", "scheduler")

    def __init__(self, servers, environment, port):
        self.supervisor = servers.start([*documented("serve"), f"--port={port}"], environment)
        servers.callback(self.stop)
        self.killed = set()

    def kill(self, part):
        def living():
            pid = children_of(self.supervisor.process.pid).get(part)
            return pid not in self.killed and pid

        pid = wait_until(living)
        os.kill(pid, signal.SIGKILL)
        self.killed.add(pid)

    def mend(self):
        """The supervisor sees to that."""

    def stop(self):
        self.supervisor.process.terminate()
        self.supervisor.process.wait()


class Production:
    victims = ("web", "worker", "redis", "web", "worker", "redis", "scheduler")

    def __init__(self, servers, environment, port):
        redis = servers.redis()
        # As on another machine: only the database, the key and the files are shared.
        elsewhere = {
            "P232_DATA_DIR": str(servers.folder / "data"),
            "P232_FILES_URL": f"file://{settings.P232_DATA_DIR}/files",
            "P232_SECRET_KEY": settings.SECRET_KEY,
            "REDIS_URL": redis.url,
        }
        self.parts = servers.production(environment | elsewhere, port)
        self.parts["redis"] = redis

    def kill(self, part):
        self.parts[part].kill()
        if part != "redis":
            self.parts[part].start()

    def mend(self):
        """Redis stays down until the request is done, and comes back empty."""
        if self.parts["redis"].process.poll() is not None:
            self.parts["redis"].start()


class Saboteur:
    """Kills one part during each step, at a moment when that part is likely to be busy."""

    def __init__(self, service):
        self.service, self.random = service, random.Random(SEED)
        self.victims = [service.victims[kill % len(service.victims)] for kill in range(2 * CLAIMS)]
        self.random.shuffle(self.victims)
        self.kills, self.cut_off, self.quickest = Counter(), 0, {}

    def post(self, step, client, url, data):
        """Send the form until it is answered, as a person would. Returns where it led."""
        victim, fraction = self.victims.pop(), self.random.random()
        with ThreadPoolExecutor() as pool:
            killing = pool.submit(self.strike, victim, fraction * self.quickest.get(step, 0.2))
            response = wait_until(lambda: self.attempt(step, client, url, data))
            killing.result()
        self.service.mend()
        self.kills[victim] += 1
        return response

    def attempt(self, step, client, url, data):
        started = time.monotonic()
        try:
            response = post_form(client, url, data, follow_redirects=False)
        except httpx.TransportError as error:
            self.cut_off += not isinstance(error, httpx.ConnectError)
            return None
        self.quickest[step] = min(time.monotonic() - started, self.quickest.get(step, 1))
        return response

    def strike(self, victim, delay):
        if victim == "worker":
            with suppress(AssertionError):
                wait_until(other_than_mail().filter(state="running").exists, seconds=10)
            connection.close()
        time.sleep(delay)
        self.service.kill(victim)


def fetch(client, url):
    def attempt():
        with suppress(httpx.TransportError):
            return client.get(url).raise_for_status()

    return wait_until(attempt)


def lodge_in_browser(saboteur, client, claim):
    url = reverse("claims:check", args=[claim.reference])
    seen = re.search(r'name="seen" value="(\w+)"', fetch(client, url).text)[1]
    form = {"seen": seen, "declared": "on", "password": PASSWORD}
    response = saboteur.post("lodge", client, url, form)
    assert response.headers["Location"] == reverse("claims:confirmation", args=[claim.reference])


def determine_in_browser(saboteur, client, claim, committee):
    claim.refresh_from_db()
    refer(claim, committee)
    assess(claim, fuel="3777.77")
    motion = move(hear(claim), claim=claim)
    vote(motion)
    url = reverse("console:motion_close", args=[motion.item_id, motion.pk])
    fetch(client, url)
    # If the first try did commit, the second is told that the vote is already closed.
    assert saboteur.post("determine", client, url, {}).status_code in (200, 302)
    adjourn(motion.item.sitting)


def test_nothing_is_lost_or_doubled(servers):
    signatory, secretary = enrol(make_user()), enrol(a_secretary())
    event, committee, drafts = priced_shutdown(), make_committee(), []
    for _ in range(CLAIMS):
        party = make_party()
        Membership.objects.create(user=signatory, party=party, role=PartyRole.SIGNATORY)
        drafts.append(make_draft(event, party))

    mail_server, port = servers.mail(), free_port()
    url = f"http://127.0.0.1:{port}"
    environment = process_environment() | {
        "EMAIL_URL": mail_server.url,
        "P232_BASE_URL": url,
        "P232_JOB_LEASE_SECONDS": "4",
        "P232_LOG_LEVEL": "info",
    }
    form = Embedded if connection.vendor == "sqlite" else Production
    saboteur = Saboteur(form(servers, environment, port))
    wait_until(lambda: answers(url))

    with (
        signed_in_client(url, signatory.email, PASSWORD) as claimant,
        signed_in_client(url, secretary.email, PASSWORD) as office,
    ):
        for number, claim in enumerate(drafts):
            mail_server.refusing = number % 10 in (1, 2, 3)
            lodge_in_browser(saboteur, claimant, claim)
            determine_in_browser(saboteur, office, claim, committee)
            wait_until(lambda: mail_server.refusals or not mail_server.refusing)
        mail_server.refusing = False
        wait_until(lambda: not Job.objects.exclude(state="done").exists(), seconds=600)
        wait_until(lambda: all(fetch(office, "/ready/").json().values()))

    for claim in Claim.objects.all():
        assert_whole_with_one_notice(claim)
    received = Counter(message["Message-ID"] for message in mail_server.messages)
    assert set(received) == {f"<{mail.pk}@127.0.0.1>" for mail in Mail.objects.all()}
    assert verify().problems == []
    log = servers.log.read_text()
    assert "POST /claims/<str:reference>/check/ 302" in log
    assert not re.search(r"BS-\d{4}-|3,?777\.77|@example\.org", log)

    assert saboteur.kills.total() >= KILLS
    others = other_than_mail()
    print(  # noqa: T201
        f"\n{form.__name__}: killed {dict(saboteur.kills)}. {CLAIMS} claims lodged and determined;",
        f"{saboteur.cut_off} requests cut off;",
        f"{others.aggregate(all=Sum('attempts'))['all'] - others.count()} jobs interrupted;",
        f"mail refused {mail_server.refusals} times, {len(received)} sent,",
        f"{received.total() - len(received)} repeated.",
    )


def assert_whole_with_one_notice(claim):
    assert (claim.state, claim.amount_claimed) == ("determined", Decimal(1600))
    assert digest_of(claim.signed_copy.content) == claim.signature
    outcome = claim.outcomes.get()
    assert outcome.award == Decimal("1377.77")
    for stored, figure in [(claim.receipt, "£1,600.00"), (outcome.notice, "£1,377.77")]:
        with stored.open() as file:
            content = file.read()
        assert hashlib.sha256(content).hexdigest() == stored.sha256
        assert claim.reference in (text := pdf_text(content))
        assert figure in text
    actions = Counter(entries_about(claim).values_list("action", flat=True))
    once = ["claim.lodged", "claim.receipt_issued", "claim.determined", "claim.notice_issued"]
    assert [actions[action] for action in once] == [1, 1, 1, 1]
    told = Mail.objects.filter(subject__contains=claim.reference)
    assert told.filter(subject__icontains="notice").count() == 1
    assert told.filter(subject__icontains="lodged").exists()
