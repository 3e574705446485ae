"""Django's database sessions, except that an outage is reported as one."""

from django.contrib.sessions.backends import db
from django.contrib.sessions.backends.base import UpdateError
from django.db import OperationalError


class SessionStore(db.SessionStore):
    def save(self, must_create: bool = False) -> None:
        try:
            super().save(must_create)
        except UpdateError as error:
            # Django takes any failure to mean that the session has ended, and answers 400.
            if isinstance(error.__context__, OperationalError):
                raise error.__context__ from None
            raise
