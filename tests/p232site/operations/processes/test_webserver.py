import socket
import threading
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime

from p232site.core.arrival import ARRIVED_AT
from p232site.operations.processes.webserver import THREADS, make_server
from tests.support.jobs import wait_until
from tests.support.service import web_client


def test_a_request_that_waits_for_a_thread_is_timed_from_when_it_came():
    release, arrivals = threading.Event(), []

    def busy(environ, start_response):
        release.wait()
        arrivals.append(environ[ARRIVED_AT])
        start_response("200 OK", [])
        return []

    listener = socket.create_server(("127.0.0.1", 0))
    server = make_server(busy, listener)
    threading.Thread(target=server.run, daemon=True).start()
    url = f"http://127.0.0.1:{listener.getsockname()[1]}"
    with web_client(url) as client, ThreadPoolExecutor(THREADS + 1) as pool:
        for _ in range(THREADS + 1):
            pool.submit(client.get, "/")
        try:
            dispatcher = server.task_dispatcher
            wait_until(lambda: (dispatcher.active_count, len(dispatcher.queue)) == (THREADS, 1))
            deadline = datetime.now(UTC)
        finally:
            release.set()
    dispatcher.shutdown()
    server.trigger.pull_trigger(server.close)
    assert len(arrivals) == THREADS + 1
    assert max(arrivals) < deadline
