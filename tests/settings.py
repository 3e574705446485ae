"""The product's settings, pointed at a scratch folder and a database of this process's own."""

import atexit
import os
import shutil
import tempfile
import uuid

os.environ["P232_DATA_DIR"] = scratch = tempfile.mkdtemp(prefix="p232-test-")
os.environ["P232_INSIGHTS_URL"] = ""
# Test runs that share a Redis must not take each other's messages.
os.environ["P232_QUEUE"] = f"test-{uuid.uuid4().hex}"
atexit.register(shutil.rmtree, scratch, ignore_errors=True)

from p232site.settings import *  # noqa: E402, F403
from p232site.settings import DATABASES, PASSWORD_HASHERS  # noqa: E402

# A file rather than memory, so that threads and a real worker share it.
_on_sqlite = "sqlite" in DATABASES["default"]["ENGINE"]
DATABASES["default"]["TEST"] = {
    "NAME": f"{scratch}/test.sqlite3" if _on_sqlite else f"p232_test_{os.getpid()}"
}
if _on_sqlite:  # a test's database need not survive a power cut
    DATABASES["default"]["OPTIONS"]["init_command"] += "; PRAGMA synchronous=OFF"

PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher", *PASSWORD_HASHERS]

CACHES = {"default": {"BACKEND": "django.core.cache.backends.locmem.LocMemCache"}}
P232_MFA_REQUIRED = False
P232_IDLE_MINUTES = 10**7  # tests travel in time


P232_PUBLIC_PERCENT = 100  # its allowance would carry over from one test to the next
