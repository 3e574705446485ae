"""Keeps the Party names and Lead Parties that a new register of BM Units replaces (EVENT-7)."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime

from p232site.accounts.models import User
from p232site.core.london import london_date
from p232site.market.actions.hand_overs import follow_register
from p232site.market.models import BMUnit, FormerName, Instruction, LeadPartyChange, Party
from pricing.reference.readers.reading import Reading


@contextmanager
def keeping_history(reading: Reading, now: datetime, by: User | None = None) -> Iterator[None]:
    """Record each Party renamed, and each unit given to another, inside the block."""
    names = dict(Party.objects.values_list("pk", "name"))
    leads = dict(BMUnit.objects.values_list("pk", "lead_party"))
    yield
    FormerName.objects.bulk_create(
        FormerName(party_id=pk, name=names[pk], until=now)
        for pk, name in Party.objects.values_list("pk", "name")
        if names.get(pk, name) != name
    )
    changes = LeadPartyChange.objects.bulk_create(
        LeadPartyChange(
            bm_unit_id=pk,
            from_party_id=leads[pk],
            to_party_id=lead,
            effective_on=reading.effective_from.get((code,), london_date(now)),
        )
        for pk, code, lead in BMUnit.objects.values_list("pk", "code", "lead_party")
        if leads.get(pk, lead) != lead
    )
    sold = Instruction.objects.filter(bm_unit__in=[each.bm_unit_id for each in changes])
    follow_register(sold.exclude(direction=None).select_related("direction"), by=by, now=now)
