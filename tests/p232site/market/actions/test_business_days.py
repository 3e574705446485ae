from datetime import UTC, date, datetime

from claims.queries.deadlines import claim_deadline
from p232site.accounts.models import Role
from p232site.market.models import CalendarOverride
from tests.support.claims import make_draft, priced_shutdown
from tests.support.events import event_secretary
from tests.support.people import make_user


def test_a_new_holiday_moves_a_deadline_and_can_be_taken_back(client_for):
    def set_day(client, answer):
        data = {"day": "14/6/2024", "is_business_day": answer, "reason": "Example Jubilee"}
        return client.post("/console/calendar/change/", data, follow=True)

    secretary = client_for(event_secretary())
    claim = make_draft(priced_shutdown(began_at=datetime(2024, 6, 3, 12, tzinfo=UTC)))
    assert claim_deadline(claim) == date(2024, 7, 1)
    assert set_day(client_for(make_user(Role.SYSTEM_OPERATOR)), "no").status_code == 403
    assert "14 June 2024 is already a Business Day." in set_day(secretary, "yes").text

    year = set_day(secretary, "no").text
    assert "Example Jubilee" in year
    assert "Christmas Day" in year
    assert claim_deadline(claim) == date(2024, 7, 2)

    set_day(secretary, "yes")
    assert not CalendarOverride.objects.exists()
