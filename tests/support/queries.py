from django.db import connection
from django.test.utils import CaptureQueriesContext


def assert_queries_do_not_grow(client, url, add_row):
    """A list takes as many queries for four rows as for one."""

    def count_queries():
        client.get(url)  # a first visit may write to the session, or work something out to keep
        with CaptureQueriesContext(connection) as queries:
            assert client.get(url).status_code == 200
        return len(queries)

    add_row()
    for_one = count_queries()
    for _ in range(3):
        add_row()
    assert count_queries() == for_one
