from datetime import UTC, datetime

import pytest
import time_machine

from tests.support.casework import determine
from tests.support.claims import make_lodged, priced_shutdown
from tests.support.database import built_once
from tests.support.payments import give_shares, load_rates
from tests.support.people import make_party, make_unit


@pytest.fixture
def travel(time_machine):
    """To noon on a day."""

    def move(year, month, day):
        time_machine.move_to(datetime(year, month, day, 12, tzinfo=UTC))

    return move


@built_once
def award_a_million():
    with time_machine.travel(datetime(2024, 1, 15, 12, tzinfo=UTC)):
        party = make_party("ALPHA")
        began_at = datetime(2024, 1, 10, 9, 40, tzinfo=UTC)
        event = priced_shutdown(make_unit(party), began_at=began_at)
        claim = make_lodged(event, party, fuel="250600", volume_mwh="10")
    with time_machine.travel(datetime(2024, 11, 18, 11, tzinfo=UTC)):
        determine(claim)
        load_rates()
        give_shares(event)
    return claim


@pytest.fixture
def claim(db, travel):
    """Awarded £1,000,000 for 10 January 2024. Today is 18 November: payment falls on 2 December."""
    travel(2024, 11, 18)
    return award_a_million()
