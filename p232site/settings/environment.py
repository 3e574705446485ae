"""Where this installation keeps its state, and how it is reached."""

from pathlib import Path

import environ

env = environ.Env()

PACKAGE_DIR = Path(__file__).resolve().parent.parent
# The wheel carries templates and static files inside the package; a checkout has them beside it.
ASSETS_DIR = PACKAGE_DIR if (PACKAGE_DIR / "templates").is_dir() else PACKAGE_DIR.parent
DATA_DIR = Path(env.str("P232_DATA_DIR", default="~/.local/share/p232")).expanduser().resolve()
BASE_URL: str = env.str("P232_BASE_URL", default="http://localhost:8232").rstrip("/")
REHEARSAL: bool = env.bool("P232_REHEARSAL", default=False)
