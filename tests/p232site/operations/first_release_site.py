"""Run by release 1.0.0, with its own builders: a site with the faults that it let through.

So the names here are that release's, and not today's.
"""

import json
import sys
from datetime import timedelta

import django

django.setup()


def build():
    from django.core.management import call_command
    from django.test import override_settings
    from django.utils import timezone
    from p232site.market.instructions import remove_instruction

    from claims.actions.lifecycle import reopen_claim
    from committee.corrections.actions import (
        Correction,
        correct_event,
        fingerprint,
        preview_correction,
    )
    from tests.support import accounts, casework, claims, events, payments, reference, sittings
    from tests.support.committee import make_committee
    from tests.support.people import make_party, make_unit

    call_command("migrate", verbosity=0)

    def acting():
        return sittings.as_secretary()

    def lodged(days):
        event = claims.priced_shutdown(began_at=events.days_ago(days))
        payments.give_shares(event)
        return claims.make_lodged(event, volume_mwh="0")

    def settle(claim):
        return payments.pay(payments.approve(payments.prepare(claim)))

    sound = lodged(2)
    casework.determine(sound)
    settle(sound)
    payments.redetermine(sound, fuel="3000")
    settle(sound)
    unit, party = sound.instructions().get().bm_unit, sound.party
    reference.load(
        f"BM Unit ID,Party ID,Party Name\n{unit},{party.code},Renamed Example\n".encode()
    )
    reference.load(f"BM Unit ID,Party ID,Party Name\n{unit},BUYER,Buyer Example\n".encode())

    uninstructed = lodged(4)
    remove_instruction(
        instruction_id=uninstructed.instructions().get().pk, reason="No.", **acting()
    )
    casework.determine(uninstructed, fuel="40000", settlement_run="II")

    one_vote = lodged(6)
    casework.refer(one_vote, make_committee(members=4))
    casework.assess(one_vote)
    motion = sittings.move(sittings.hear(one_vote), claim=one_vote)
    sittings.vote(motion, "for")
    sittings.close(motion, early=True)
    overtaken = payments.approve(payments.prepare(one_vote))
    payments.redetermine(one_vote, fuel="400")

    original = lodged(8)
    casework.determine(original)
    first = payments.approve(payments.prepare(original))
    reopen_claim(claim_id=original.pk, **acting())
    payments.pay(first)
    casework.rule_invalid(original)
    event = original.event
    moved = Correction(
        event.name,
        event.edition,
        event.began_at - timedelta(days=1),
        "Misread.",
        event.kind,
        ends_at=event.ends_at,
    )
    seen = fingerprint(preview_correction(event_id=event.pk, correction=moved, **acting()))
    correct_event(event_id=event.pk, correction=moved, previewed=seen, **acting())
    replacement = claims.make_lodged(event, original.party, volume_mwh="0", now=timezone.now())
    casework.determine(replacement)
    in_full = settle(replacement)

    direction = events.make_fuel_security(make_unit(make_party()))
    payments.give_shares(direction.event)
    during = direction.event.starts_at + timedelta(days=2)
    interim = claims.make_fuel_claim(direction, stage="interim", damages="400", now=during)
    casework.adjust(interim, "damages")
    casework.determine(interim)
    settle(interim)
    final = claims.make_fuel_claim(direction, damages="400")
    casework.determine(final)
    settle(final)

    # As when cron ran it without P232_SECRET_KEY.
    accounts.enrol(sound.signed_by)
    with override_settings(SECRET_KEY="a key made for the occasion"):
        call_command("backup", sys.argv[1], stdout=sys.stderr)
    records = [sound, uninstructed, one_vote, overtaken, first, in_full, replacement, final]
    return [party.name, *map(str, records)]


if __name__ == "__main__":
    sys.stdout.write(json.dumps(build()))
