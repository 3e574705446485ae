"""Passing the committee's papers on a withdrawn claim to the one that takes its place."""

from datetime import datetime

from django.db.models import Q

from claims.models import Claim
from committee.casework.actions.omissions import note_lacking
from committee.casework.models import Assignment, CompletenessCheck
from committee.casework.queries.access import cases_for
from committee.casework.queries.waiting import advice_awaited
from committee.members.actions.referrals import pass_referrals
from committee.members.queries import voting_members
from p232site.jobs.actions.mail import queue_mail


def pass_papers(old: Claim, heir: Claim, now: datetime) -> None:
    """Pass on referrals, advice, notes, the owner and anything found lacking (CLAIM-13).

    Only an amendment stays with its committee: the secretariat refers any other claim itself.
    """
    passed = pass_referrals(old, heir, with_committee=heir.amends_id == old.pk)
    old.notes.filter(referral=None).update(claim=heir)
    old.notes.filter(referral__in=passed).update(claim=heir)
    old.unread_answers.filter(Q(request__claim=heir) | Q(advice__claim=heir)).update(claim=heir)
    if assignment := Assignment.objects.filter(claim=old).first():
        Assignment.objects.get_or_create(claim=heir, defaults={"owner": assignment.owner})
    if (check := CompletenessCheck.objects.filter(claim=old).first()) and check.lacking:
        comment = f"On {old}: {check.comment}"
        note_lacking(heir, check.lacking, comment, by=check.checked_by, at=check.checked_at)
    for referral in advice_awaited().filter(claim=heir, pk__in=passed):
        adviser = referral.committee
        people = voting_members(adviser, now) if adviser else filter(None, [referral.expert])
        cleared = [person for person in people if cases_for(person).contains(heir)]
        key = f"advice:{referral.pk}:{heir}"
        queue_mail("casework/advice_wanted", to=cleared, key=key, context={"claim": heir})
