from tests.support.servers import servers  # noqa: F401
