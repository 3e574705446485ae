import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, nullcontext, suppress
from pathlib import Path
from subprocess import PIPE, Popen
from threading import Timer

import pytest
from django.db import connection, transaction

from p232site.core.changes import changing
from p232site.core.errors import Refused
from p232site.core.sqlite_queue import write_in_turn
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


def waiting():
    """Something that changes whenever another writer starts to wait for the lock."""
    if connection.vendor == "sqlite":
        return Path(f"{connection.settings_dict['NAME']}-queue").stat().st_ino
    with connection.cursor() as cursor:
        cursor.execute("SELECT pid FROM pg_locks WHERE locktype = 'advisory' AND NOT granted")
        return set(cursor.fetchall())


def write(code, within=changing):
    with closing(connection), within():
        Party.objects.create(code=code, name=code)


def test_waiters_write_in_order_and_before_the_holder_writes_again(transactional_db):
    # On SQLite even a write outside a change, such as a session's, has to wait.
    bare = nullcontext if connection.vendor == "sqlite" else changing
    with ThreadPoolExecutor(3) as others:
        with changing():
            for code, within in [("A", changing), ("B", bare), ("C", changing)]:
                before = waiting()
                others.submit(write, code, within)
                while waiting() == before:
                    time.sleep(0.001)
        write("D")
    assert list(Party.objects.order_by("pk").values_list("code", flat=True)) == list("ABCD")


def test_a_process_that_dies_in_the_queue_holds_nobody_up(tmp_path):
    database, order = str(tmp_path / "db"), []
    script = "import sys; from p232site.core.sqlite_queue import write_in_turn as w; "
    script += "w(lambda: input('waiting\\n'), database=sys.argv[1], seconds=60)"
    with Popen([sys.executable, "-c", script, database], stdin=PIPE, stdout=PIPE) as ahead:
        ahead.stdout.readline()

        def kill():
            order.append("killed")
            ahead.kill()

        Timer(0.05, kill).start()
        write_in_turn(lambda: order.append("written"), database=database, seconds=600)
    assert order == ["killed", "written"]
