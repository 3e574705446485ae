"""Claims are lodged, determined and paid while the service is being killed and frozen.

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
from functools import partial

import httpx
from django.conf import settings
from django.db import connection
from django.db.models import Sum
from django.urls import reverse
from django.utils import timezone

from claims.models import Claim
from claims.queries.signed_content import digest_of
from committee.payments.models import Run
from committee.payments.queries.accounts import Account
from committee.payments.queries.runs import RunBook
from p232site.accounts.models import Membership, PartyRole
from p232site.audit.queries import entries_about
from p232site.core.london import london_date
from p232site.jobs.models import Job, Mail
from p232site.operations.queries import verify
from tests.support import payments
from tests.support.accounts import enrol
from tests.support.casework import assess, refer
from tests.support.claims import make_draft, priced_shutdown
from tests.support.committee import a_secretary, make_committee, members_of
from tests.support.jobs import process_environment, wait_until
from tests.support.pdf import pdf_text
from tests.support.people import PASSWORD, make_party, make_user
from tests.support.servers import documented, free_port
from tests.support.service import answers, children_of, post_form, signed_in_client
from tests.support.sittings import (
    adjourn,
    attend,
    make_sitting,
    move,
    move_block,
    vote,
    vote_on_block,
)

KILLS = int(os.environ.get("P232_TEST_KILLS", 10))
SEED = int(os.environ.get("P232_TEST_SEED", 232))
# A round kills ten times: four claims are lodged, decided alone or in a block, and paid in a run.
ROUNDS = -(-KILLS // 10)
CLAIMS = 4 * ROUNDS
LEASE = 4


def other_than_mail():
    return Job.objects.exclude(function__endswith=".send_mail")


class Embedded:
    victims = ("web", "worker", "web", "worker", "scheduler")

    def __init__(self, servers, environment, port):
        options = [f"--port={port}", "--web-processes=1"]  # so that a kill hits the request
        self.supervisor = servers.start([*documented("serve"), *options], environment)
        servers.callback(self.stop)
        self.last_killed = {}  # and no earlier ones, since a long run sees their numbers reused

    def living(self, part):
        def found():
            pid = children_of(self.supervisor.process.pid).get(part)
            return pid != self.last_killed.get(part) and pid

        return wait_until(found)

    def kill(self, part):
        os.kill(pid := self.living(part), signal.SIGKILL)
        self.last_killed[part] = pid

    def signaller(self, part):
        return partial(os.kill, self.living(part))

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

    def signaller(self, part):
        return partial(os.killpg, self.parts[part].process.pid)

    def mend(self):
        """Redis stays down until the request is done, and comes back empty."""
        if self.parts["redis"].process.poll() is not None:
            self.parts["redis"].start()


class Saboteur:
    """Kills one part during each step, at a moment when that part is likely to be busy."""

    def __init__(self, service):
        self.service, self.random = service, random.Random(SEED)
        self.victims = [service.victims[kill % len(service.victims)] for kill in range(10 * ROUNDS)]
        self.random.shuffle(self.victims)
        self.kills, self.freezes, self.cut_off, self.quickest = Counter(), Counter(), 0, {}

    def post(self, step, client, url, data):
        """Send the form until it is answered, as a person would. Returns where it led."""
        victim, fraction = self.victims.pop() if self.victims else "web", self.random.random()
        frozen = {3: "worker", 8: "web"}.get(len(self.victims) % 10)
        with ThreadPoolExecutor() as pool:
            killing = pool.submit(
                self.strike, victim, fraction * self.quickest.get(step, 0.2), frozen
            )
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
        return None if response.status_code == 503 else response

    def strike(self, victim, delay, frozen):
        if "worker" in (victim, frozen):
            with suppress(AssertionError):
                wait_until(other_than_mail().filter(state="running").exists, seconds=1)
            connection.close()
        time.sleep(delay)
        if frozen:
            # A worker wakes to find that its lease has lapsed.
            send = self.service.signaller(frozen)
            send(signal.SIGSTOP)
            time.sleep(LEASE + 0.5 if frozen == "worker" else 1)
            send(signal.SIGCONT)
            self.freezes[frozen] += 1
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


def determine_in_browser(saboteur, office, chair, claims, committee):
    """If a first try did commit, the second is told that the vote is already closed."""
    for claim in claims:
        claim.refresh_from_db()
        refer(claim, committee)
        assess(claim, fuel="3777.77")
    sitting = attend(make_sitting(committee, *claims))
    motion = move(claims[0].agenda_items.get(), claim=claims[0])
    vote(motion)
    url = reverse("console:motion_close", args=[motion.item_id, motion.pk])
    assert saboteur.post("determine", office, url, {}).status_code in (200, 302)

    block, _ = move_block(sitting)
    vote_on_block(block, *members_of(committee)[1:])
    ballot = {"choice": "for", "seen": " ".join(each.pk.hex for each in block.motions.all())}
    assert saboteur.post("vote", chair, f"{block.get_absolute_url()}vote/", ballot).is_redirect
    assert saboteur.post("close", office, f"{block.get_absolute_url()}close/", {}).is_redirect
    adjourn(sitting)


def pay_in_browser(saboteur, office, colleague, claims):
    today = str(london_date(timezone.now()))
    form = {f"initial-{day}": str(on) for day, on in Account(claims[0]).estimated_dates().items()}
    form |= {"told_on": today, "checked": "on", "reason": "A trial.", "claim": [*map(str, claims)]}
    saboteur.post(
        "prepare", office, reverse("console:run_prepare", args=[claims[0].event_id]), form
    )
    for run in Run.objects.filter(payments__claim__in=claims).distinct():
        seen = {"fingerprint": RunBook(run).fingerprint}
        saboteur.post("approve", colleague, f"{run.get_absolute_url()}approve/", seen)
        saboteur.post("paid", office, f"{run.get_absolute_url()}paid/", {"paid_on": today})


def test_nothing_is_lost_or_doubled(servers):
    signatory, secretary = enrol(make_user()), enrol(a_secretary())
    event, committee, drafts = priced_shutdown(), make_committee(), []
    for _ in range(CLAIMS):
        party = make_party()
        Membership.objects.create(user=signatory, party=party, role=PartyRole.SIGNATORY)
        drafts.append(make_draft(event, party))

    payments.load_rates()
    payments.give_shares(event)
    checker, member = enrol(payments.approver()), enrol(members_of(committee)[0])
    mail_server, port = servers.mail(), free_port()
    url = f"http://127.0.0.1:{port}"
    environment = process_environment() | {
        "EMAIL_URL": mail_server.url,
        "P232_BASE_URL": url,
        "P232_JOB_LEASE_SECONDS": str(LEASE),
        "P232_LOG_LEVEL": "info",
    }
    form = Embedded if connection.vendor == "sqlite" else Production
    saboteur = Saboteur(form(servers, environment, port))
    wait_until(lambda: answers(url))

    with (
        signed_in_client(url, signatory.email, PASSWORD) as claimant,
        signed_in_client(url, secretary.email, PASSWORD) as office,
        signed_in_client(url, checker.email, PASSWORD) as colleague,
        signed_in_client(url, member.email, PASSWORD) as chair,
    ):
        for number in range(ROUNDS):
            four, mail_server.refusing = drafts[4 * number : 4 * number + 4], number % 3 == 0
            for claim in four:
                lodge_in_browser(saboteur, claimant, claim)
            wait_until(lambda: mail_server.refusals)
            mail_server.refusing = False
            determine_in_browser(saboteur, office, chair, four, committee)
            pay_in_browser(saboteur, office, colleague, four)
        Job.objects.filter(state="waiting").update(due_at=timezone.now())  # as **Retry** would
        wait_until(lambda: not Job.objects.exclude(state="done").exists(), seconds=600)
        # A sweep that met a fault stays failed until its next turn, which may be an hour away.
        wait_until(lambda: all((fetch(office, "/ready/").json() | {"sweeps": True}).values()))

    for claim in Claim.objects.all():
        assert_whole_with_one_notice(claim)
    assert not Run.objects.filter(document=None).exists()
    received = Counter(message["Message-ID"] for message in mail_server.messages)
    assert set(received) == {f"<{mail.pk}@127.0.0.1>" for mail in Mail.objects.all()}
    assert verify().problems == []
    log = servers.log.read_text()
    assert "POST /claims/<str:reference>/check/ 302" in log
    assert not re.search(r"BS-\d{4}-|3,?777\.77|@example\.org", log)

    assert saboteur.kills.total() >= KILLS
    others = other_than_mail()
    print(  # noqa: T201
        f"\n{form.__name__}: killed {dict(saboteur.kills)}; froze {dict(saboteur.freezes)}.",
        f"{CLAIMS} claims lodged, determined and paid in {Run.objects.count()} runs;",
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
    once += ["motion.carried", "claim.payment_prepared", "claim.payment_approved"]
    assert [actions[action] for action in once] == [1] * len(once)
    assert claim.motions.get().tally == {"for": 3}
    assert [(p.status, p.principal) for p in claim.payments.all()] == [("paid", outcome.award)]
    told = Mail.objects.filter(subject__contains=claim.reference)
    assert told.filter(subject__icontains="notice").count() == 1
    assert told.filter(subject__icontains="lodged").exists()
