from p232site.console.backlogs import backlog
from p232site.console.site import Task
from p232site.market.models import Party
from tests.support.people import make_party, make_user


def test_a_backlog_costs_one_query_while_empty_and_is_read_afresh(db, django_assert_num_queries):
    @backlog(Party.objects.filter(code__startswith="LATE"))
    def tasks(parties, user):
        return [Task(party.code, "/") for party in parties]

    user = make_user()
    make_party("EARLY")
    with django_assert_num_queries(1):
        assert tasks(user) == ()
    make_party("LATE1")
    assert [task.text for task in tasks(user)] == ["LATE1"]
    make_party("LATE2")
    assert len(tasks(user)) == 2
