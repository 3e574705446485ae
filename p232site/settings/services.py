"""The database, broker, mail server and file store. Each has a default that needs no server."""

from typing import Any

from p232site.operations.directory import DATABASE_FILE
from p232site.settings.environment import DATA_DIR, env

_database = env.db_url("DATABASE_URL", default=f"sqlite:///{DATA_DIR / DATABASE_FILE}")
if _database["ENGINE"] == "django.db.backends.sqlite3":
    # Without these, concurrent writers fail instead of taking turns.
    _database["OPTIONS"] = {
        "init_command": "PRAGMA journal_mode=WAL; PRAGMA synchronous=FULL",
        "transaction_mode": "IMMEDIATE",
        "timeout": 60,
    }
DATABASES = {"default": _database}

STORAGES = {
    "default": {
        "BACKEND": "p232site.files.backends.DurableFileStorage",
        "OPTIONS": {
            "location": DATA_DIR / "files",
            "file_permissions_mode": 0o600,
            "directory_permissions_mode": 0o700,
        },
    },
    "staticfiles": {"BACKEND": "django.contrib.staticfiles.storage.StaticFilesStorage"},
}

globals().update(env.email_url("EMAIL_URL", default=f"filemail:///{DATA_DIR / 'mail'}"))
EMAIL_TIMEOUT = 30
DEFAULT_FROM_EMAIL = env.str("P232_MAIL_FROM", default="BSC claims <claims@localhost>")

# Asked only when someone fetches data. Empty switches fetching off.
P232_INSIGHTS_URL = env.str("P232_INSIGHTS_URL", default="https://data.elexon.co.uk/bmrs/api/v1")

_redis_url = env.str("REDIS_URL", default="")
CELERY_BROKER_URL = _redis_url or "filesystem://"
CELERY_BROKER_TRANSPORT_OPTIONS: dict[str, Any]
if _redis_url:
    CELERY_BROKER_TRANSPORT_OPTIONS = {"socket_connect_timeout": 1, "max_retries": 0}
else:
    _queue = DATA_DIR / "queue"
    _queue.mkdir(parents=True, exist_ok=True)
    CELERY_BROKER_TRANSPORT_OPTIONS = {
        "data_folder_in": str(_queue),
        "data_folder_out": str(_queue),
        "control_folder": str(DATA_DIR / "queue-control"),
        "polling_interval": 0.1,
    }
CELERY_TASK_DEFAULT_QUEUE = env.str("P232_QUEUE", default="p232")
CELERY_TASK_IGNORE_RESULT = True
CELERY_TIMEZONE = "Europe/London"
CELERY_WORKER_ENABLE_REMOTE_CONTROL = False
CELERY_WORKER_PREFETCH_MULTIPLIER = 1
# Every sweep is safe to repeat, so the scheduler keeps no file that a power cut could spoil.
CELERY_BEAT_SCHEDULER = "celery.beat:Scheduler"
CELERY_BEAT_SCHEDULE = {
    "resend-jobs": {"task": "p232site.jobs.tasks.resend_jobs", "schedule": 10},
    "sweep-deadlines": {"task": "claims.tasks.sweep_deadlines", "schedule": 300},
}
