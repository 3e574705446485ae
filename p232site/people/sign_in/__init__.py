"""Adapters for django-allauth, the password hasher and the session middleware."""
