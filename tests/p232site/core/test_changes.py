from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import pytest
from django.db import connection, transaction

from p232site.core.changes import changing
from p232site.core.errors import Refused
from p232site.market.models import Party
from tests.support.people import make_party


def refused_change():
    with suppress(Refused), changing():
        make_party()
        raise Refused("No.")


def another_may_write():
    def ask():
        with connection.cursor() as cursor:
            cursor.execute("SELECT pg_try_advisory_xact_lock(232)")
            [answer] = cursor.fetchone()
        connection.close()
        return answer

    with ThreadPoolExecutor() as elsewhere:
        return elsewhere.submit(ask).result()


def test_a_change_that_is_refused_inside_another_undoes_only_itself(db):
    with changing():
        kept = make_party()
        refused_change()
    assert list(Party.objects.all()) == [kept]


@pytest.mark.postgresql
def test_others_wait_for_as_long_as_the_outermost_change_lasts(transactional_db):
    with transaction.atomic():
        refused_change()
        assert another_may_write()
        with changing():
            refused_change()
            assert not another_may_write()
    assert another_may_write()
