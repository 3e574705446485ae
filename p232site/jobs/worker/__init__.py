"""How owed work reaches Celery, and is run."""
