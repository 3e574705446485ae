"""The database, file store, mail server and broker. Each has a default that needs no server."""

import re
from importlib.util import find_spec
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

from django.core.exceptions import ImproperlyConfigured

from p232site.core.data_directory import DATABASE_FILE
from p232site.settings.environment import BASE_URL, DATA_DIR, env

# Matches a URL whose password has an unescaped /, ? or #, which ends the host part before the "@".
_PASSWORD_CUT_SHORT = re.compile(
    r"[\w+]+://[^:/?#@\[]*:(?:\d+/[^?#]*@|(?!\d+[/?,])[^/?#@]*[/?#].*@)"
)


def _url(name: str, *schemes: str) -> str:
    """Return the URL in a variable, or "". Errors never quote it, as it may hold a password."""
    url: str = env.str(name, default="")
    if url and url.partition("://")[0] not in schemes:
        raise ImproperlyConfigured(f"{name} must begin with {':// or '.join(schemes)}://")
    if _PASSWORD_CUT_SHORT.match(url):
        raise ImproperlyConfigured(
            f"{name} seems to have /, ? or # in its password. Write them as %2F, %3F and %23."
        )
    return url


def _broker() -> str:
    """Return `REDIS_URL`, adding certificate checks, which Celery would otherwise skip."""
    url = _url("REDIS_URL", "redis", "rediss", "redis+socket")
    if url.startswith("rediss:") and "ssl_cert_reqs=" not in url:
        url += f"{'&' if '?' in url else '?'}ssl_cert_reqs=required&ssl_check_hostname=true"
    return url


def _database() -> dict[str, Any]:
    database: dict[str, Any]
    database = {"ENGINE": "django.db.backends.sqlite3", "NAME": str(DATA_DIR / DATABASE_FILE)}
    if _url("DATABASE_URL", "postgres", "postgresql", "sqlite"):
        database = env.db_url("DATABASE_URL")
    options: dict[str, Any] = {"connect_timeout": 5}
    if "sqlite" in database["ENGINE"]:
        # Without these, concurrent writers fail instead of taking turns.
        options = {
            "init_command": "PRAGMA journal_mode=WAL; PRAGMA synchronous=FULL",
            "transaction_mode": "IMMEDIATE",
            "timeout": 25,
            "cached_statements": 1000,  # a query often takes longer to plan than to run
        }
    options.update(database.get("OPTIONS", {}))
    # A pooler such as PgBouncer loses a cursor between one transaction and the next.
    usual = {"CONN_MAX_AGE": 300, "CONN_HEALTH_CHECKS": True, "DISABLE_SERVER_SIDE_CURSORS": True}
    return {**usual, **database, "OPTIONS": options}


def _file_store() -> dict[str, Any]:
    address = urlsplit(_url("P232_FILES_URL", "file", "s3"))
    if address.scheme == "s3":
        if not (find_spec("storages") and find_spec("boto3")):
            raise ImproperlyConfigured("P232_FILES_URL names S3: install p232 with its s3 extra.")
        options = {"bucket_name": address.netloc, "location": address.path.strip("/")}
        return {"BACKEND": "p232site.files.adapters.s3.Bucket", "OPTIONS": options}
    folder = Path(address.netloc + address.path) if address.scheme else DATA_DIR / "files"
    if not address.scheme:
        folder.mkdir(mode=0o700, exist_ok=True)
    # A share that is not mounted must not be quietly replaced by an empty local folder.
    if not (folder.is_absolute() and folder.is_dir()):
        raise ImproperlyConfigured(f"P232_FILES_URL: {folder} is not the full path of a folder.")
    private = {"file_permissions_mode": 0o600, "directory_permissions_mode": 0o700}
    return {
        "BACKEND": "p232site.files.adapters.disk.DurableFileStorage",
        "OPTIONS": {"location": folder, **private},
    }


def _mail_provider(name: str) -> dict[str, Any]:
    if not find_spec("anymail"):
        raise ImproperlyConfigured("EMAIL_URL names a provider: install p232 with its mail extra.")
    if not (name.isidentifier() and find_spec(f"anymail.backends.{name}")):
        raise ImproperlyConfigured("EMAIL_URL names no provider that Anymail knows.")
    prefix = "ANYMAIL_"
    options = {
        key.removeprefix(prefix): v for key, v in env.ENVIRON.items() if key.startswith(prefix)
    }
    return {"EMAIL_BACKEND": f"anymail.backends.{name}.EmailBackend", "ANYMAIL": options}


def _mail_server() -> dict[str, Any]:
    url = _url("EMAIL_URL", "smtp+tls", "smtp+ssl", "smtp", "filemail", "anymail")
    if url.startswith("anymail:"):
        return _mail_provider(urlsplit(url).netloc)
    if not url:
        backend = "django.core.mail.backends.filebased.EmailBackend"
        return {"EMAIL_BACKEND": backend, "EMAIL_FILE_PATH": DATA_DIR / "mail"}
    server: dict[str, Any] = env.email_url("EMAIL_URL")
    usual_port = {"smtp+tls": 587, "smtp+ssl": 465}.get(urlsplit(url).scheme, 25)
    return server | {"EMAIL_PORT": server["EMAIL_PORT"] or usual_port}


DATABASES = {"default": _database()}
STORAGES = {
    "default": _file_store(),
    "staticfiles": {"BACKEND": "django.contrib.staticfiles.storage.StaticFilesStorage"},
}

globals().update(_mail_server())
EMAIL_TIMEOUT = 30
DEFAULT_FROM_EMAIL = env.str(
    "P232_MAIL_FROM", default=f"BSC claims <claims@{urlsplit(BASE_URL).hostname}>"
)

# Insights is called only when someone fetches data. An empty value switches fetching off.
P232_INSIGHTS_URL = env.str("P232_INSIGHTS_URL", default="https://data.elexon.co.uk/bmrs/api/v1")

# A PKCS#12 file. With one, notices are sealed.
P232_SEAL_CERTIFICATE = env.str("P232_SEAL_CERTIFICATE", default="")
P232_SEAL_PASSPHRASE = env.str("P232_SEAL_PASSPHRASE", default="")

# P232 does not serve TLS itself, so an https address means that a proxy is in front.
P232_PROXIES = env.int("P232_PROXIES", default=int(BASE_URL.startswith("https:")))
P232_ARRIVAL_HEADER = env.str("P232_ARRIVAL_HEADER", default="")

CELERY_BROKER_URL = _broker()
CELERY_BROKER_TRANSPORT_OPTIONS: dict[str, Any] = {"socket_connect_timeout": 2, "socket_timeout": 5}
if not CELERY_BROKER_URL:
    (_queue := DATA_DIR / "queue").mkdir(exist_ok=True)
    CELERY_BROKER_URL = "filesystem://localhost"
    CELERY_BROKER_TRANSPORT = "p232site.jobs.worker.transport:Transport"
    CELERY_BROKER_TRANSPORT_OPTIONS = {
        "data_folder_in": str(_queue),
        "data_folder_out": str(_queue),
        "polling_interval": 0.1,
    }
CELERY_BROKER_CONNECTION_MAX_RETRIES = None
CELERY_DB_REUSE_MAX = 1000  # or the worker would connect to the database afresh for each message
CELERY_TASK_DEFAULT_QUEUE = env.str("P232_QUEUE", default="p232")
CELERY_TASK_IGNORE_RESULT = True
CELERY_TIMEZONE = "Europe/London"
CELERY_WORKER_ENABLE_REMOTE_CONTROL = False
CELERY_WORKER_PREFETCH_MULTIPLIER = 1
CELERY_BEAT_SCHEDULER = "p232site.jobs.worker.scheduler:Scheduler"
CELERY_BEAT_SCHEDULE = {
    "run-jobs": {"task": "p232site.jobs.tasks.run_next_job", "schedule": 3},
    "sweep-deadlines": {"task": "claims.tasks.sweep_deadlines", "schedule": 300},
    "count-warnings": {"task": "committee.casework.tasks.sweep_warnings", "schedule": 60},
    "make-previews": {"task": "committee.casework.tasks.sweep_previews", "schedule": 20},
    "tidy-up": {"task": "committee.retention.tasks.tidy_up", "schedule": 3600},
    "scan-files": {"task": "p232site.files.tasks.scan_files", "schedule": 300},
}
P232_JOB_LEASE_SECONDS = env.int("P232_JOB_LEASE_SECONDS", default=30)
P232_BACKUP_HOURS = env.int("P232_BACKUP_HOURS", default=26)
P232_METRICS_TOKEN = env.str("P232_METRICS_TOKEN", default="")

_log_level = env.str("P232_LOG_LEVEL", default="warning").upper()
if _log_level not in ("INFO", "WARNING", "ERROR"):
    raise ImproperlyConfigured("P232_LOG_LEVEL must be info, warning or error.")
LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"discreet": {"()": "p232site.core.logs.DiscreetFormatter"}},
    "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "discreet"}},
    "root": {"handlers": ["stderr"], "level": "WARNING"},
    "loggers": {
        "p232site": {"level": _log_level},
        # These come with handlers of their own, which would write out an exception's text.
        "django": {"handlers": [], "level": "WARNING"},
        "gunicorn.error": {"handlers": [], "propagate": True, "level": "WARNING"},
        # A wrong address, a request that queues and an unused style are not faults.
        **{name: {"level": "ERROR"} for name in ("django.request", "waitress.queue", "weasyprint")},
    },
}
