"""Settings, one file to a subject. Whatever a site may change comes from its environment."""

from p232site.settings.framework import *  # noqa: F403
from p232site.settings.rules import *  # noqa: F403
from p232site.settings.security import *  # noqa: F403
from p232site.settings.services import *  # noqa: F403
