from django.test import Client
from django.utils import timezone

from claims.api.actions import issue_token
from tests.support.claims import signatory_of


def make_token(party, *, by=None, days=30):
    by = by or signatory_of(party)
    return issue_token(
        party_id=party.pk, name="Settlement system", days=days, by=by, now=timezone.now()
    )


def api_client(secret):
    return Client(headers={"Authorization": f"Bearer {secret}"}, enforce_csrf_checks=True)
