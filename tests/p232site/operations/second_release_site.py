"""Run by the second release, with its own builders: a site with claims at several stages.

So the names here are that release's, and not today's.
"""

import json
import sys
from datetime import timedelta

import django

django.setup()


def build():
    from django.core.management import call_command

    from committee.casework.actions.findings import give_standard_reasons
    from tests.support import accounts, casework, claims, events, outreach, payments, sittings
    from tests.support.people import make_party, make_unit

    call_command("migrate", verbosity=0)

    event = claims.priced_shutdown(began_at=events.days_ago(2))
    payments.give_shares(event)
    figures = {"electricity": "20", "standby": "30", "other": "50", "savings": "7"}
    paid = claims.make_lodged(event, lost_revenue="40", **figures)
    casework.determine(paid, fuel="3000")
    payments.settle(paid)

    moved = claims.make_lodged(event, **figures)
    casework.assess(moved, fuel="3600")
    sittings.vote(sittings.move(sittings.hear(moved), claim=moved), "for", "for", "for")

    cut = claims.make_lodged(event)
    casework.refer(cut)
    standard = "It allows the claim as it was made."
    acting = sittings.as_secretary()
    give_standard_reasons(claim_id=cut.pk, reasons=standard, settlement_run="SF", **acting)
    casework.adjust(cut, "fuel", "3000")

    by_post = make_party()
    claims.ensure_instructed(event, by_post)
    outreach.record_paper(event, by_post)

    # That release took the slip off the next claim too, and awarded it nothing.
    direction = events.make_fuel_security(make_unit(make_party()))
    payments.give_shares(direction.event)

    def interim(day, **costs):
        now = direction.event.starts_at + timedelta(days=day)
        return claims.make_fuel_claim(direction, stage="interim", now=now, **costs)

    slip = interim(2, fuel="10000")
    casework.determine(slip, fuel="1000")
    payments.settle(slip)
    after_slip = interim(3, fuel="3000", correction_reason="We typed a nought too many.")
    casework.determine(after_slip)
    final = claims.make_fuel_claim(direction, fuel="3500")
    casework.refer(final)

    accounts.enrol(paid.signed_by)
    call_command("backup", sys.argv[1], stdout=sys.stderr)
    records = {"paid": paid, "moved": moved, "cut": cut, "after_slip": after_slip, "final": final}
    return {name: claim.reference for name, claim in records.items()}


if __name__ == "__main__":
    sys.stdout.write(json.dumps(build()))
