"""There is one list of checks on a draft, and whatever shows or enforces a check reads it."""

import pytest
from django.utils import timezone

from claims.queries.task_list import tasks_of
from claims.rules import checks as rules
from p232site.core.errors import Refused
from tests.support.claims import lodge, make_draft, signatory_of

SENTENCE = "The unit cannot have burned that much."


def test_a_new_check_that_blocks_is_shown_and_stops_the_claim(db, monkeypatch, client_for):
    claim = make_draft()
    new_check = rules.Check("Too much fuel", SENTENCE, blocks=True)
    monkeypatch.setattr(rules, "idle_fuel", lambda *_: [new_check])

    page = client_for(signatory_of(claim.party)).get(f"/claims/{claim}/check/").text
    assert SENTENCE in page
    assert "This claim cannot be lodged yet" in page
    unfinished = {task.title: task.problems for task in tasks_of(claim, timezone.now())}
    assert unfinished == {"Statement": [], "Costs and volumes": [SENTENCE], "Evidence": []}
    with pytest.raises(Refused, match=SENTENCE):
        lodge(claim)


@pytest.mark.parametrize("blocks", [True, False])
def test_a_check_added_to_the_list_with_no_remedy_is_not_lost(db, monkeypatch, client_for, blocks):
    claim, new_check = make_draft(), rules.Check("Too much fuel", SENTENCE, blocks=blocks)
    monkeypatch.setattr("claims.queries.checks._on_figures", lambda *_: [new_check])
    client = client_for(signatory_of(claim.party))
    assert ("Not ready" in client.get(f"/claims/{claim}/").text) == blocks
    page = client.get(f"/claims/{claim}/check/").text
    assert (SENTENCE in page, 'name="acknowledged"' in page) == (True, not blocks)
