"""How queued jobs reach Celery and are run."""
