"""Where this installation keeps its state, and how it is reached."""

from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import environ
from django.core.exceptions import ImproperlyConfigured

from p232site.core.data_directory import data_directory, is_rehearsal


class Environment(environ.Env):  # type: ignore[misc]
    def get_value(self, var: str, cast: Any = None, *args: Any, **kwargs: Any) -> Any:
        try:
            # django-environ would take "$abc" for the name of another variable.
            if (value := self.ENVIRON.get(var, "")).startswith("$"):
                return self.parse_value(value, cast)
            return super().get_value(var, cast, *args, **kwargs)
        except (ArithmeticError, ValueError) as error:
            raise ImproperlyConfigured(f"{var} cannot be read: {error}") from error


env = Environment()

PACKAGE_DIR = Path(__file__).resolve().parent.parent
# The wheel carries templates and static files inside the package; a checkout has them beside it.
ASSETS_DIR = PACKAGE_DIR if (PACKAGE_DIR / "templates").is_dir() else PACKAGE_DIR.parent
DATA_DIR = data_directory()
# A rehearsal relaxes sign-in, so the data directory marks one. No variable can turn it on.
REHEARSAL = is_rehearsal(DATA_DIR)

BASE_URL: str = env.str("P232_BASE_URL", default="http://localhost:8232").rstrip("/")
_address = urlsplit(BASE_URL)
if _address.scheme not in ("http", "https") or not _address.hostname or _address.path:
    raise ImproperlyConfigured(
        f"P232_BASE_URL must be like https://claims.example.org, with no path, not {BASE_URL}"
    )
