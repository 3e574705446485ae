"""Apps, middleware, templates and forms."""

import warnings
from pathlib import Path

import allauth
import django_stubs_ext

from p232site.settings.environment import ASSETS_DIR, BASE_URL, DATA_DIR, REHEARSAL, env

# Lets annotations such as FormView[Form] be evaluated.
django_stubs_ext.monkeypatch()
# The pinned django-fsm advertises its successor on import.
warnings.filterwarnings("ignore", message=r"(?s).*django-fsm.*viewflow")

P232_BASE_URL = BASE_URL
P232_DATA_DIR = DATA_DIR
P232_REHEARSAL = REHEARSAL
P232_ASSETS_DIR = ASSETS_DIR

# Shown on every page, mail and notice.
P232_OPERATOR_NAME = env.str("P232_OPERATOR_NAME", default="The Claims Committee’s secretariat")
P232_OPERATOR_EMAIL = env.str("P232_OPERATOR_EMAIL", default="secretary@example.org" * REHEARSAL)
P232_OPERATOR_PHONE = env.str("P232_OPERATOR_PHONE", default="")
P232_OPERATOR_ADDRESS = env.str("P232_OPERATOR_ADDRESS", default="")

DEBUG = env.bool("P232_DEBUG", default=False)
ROOT_URLCONF = "p232site.urls"
WSGI_APPLICATION = "p232site.wsgi.application"
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

INSTALLED_APPS = [
    "committee",
    "committee.casework",
    "committee.corrections",
    "committee.decisions",
    "committee.disclosure",
    "committee.dossier",
    "committee.members",
    "committee.outreach",
    "committee.overview",
    "committee.payments",
    "committee.retention",
    "committee.sittings",
    "committee.totals",
    "claims",
    "claims.api",
    "claims.schedules",
    "pricing",
    "pricing.imbalance",
    "pricing.reference",
    "p232site.core",
    "p232site.accounts",
    "p232site.audit",
    "p232site.files",
    "p232site.jobs",
    "p232site.market",
    "p232site.operations",
    "p232site.people",
    "django.contrib.admin",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.messages",
    "django.contrib.sessions",
    "django.contrib.staticfiles",
    "allauth",
    "allauth.account",
    "allauth.mfa",
    "allauth.socialaccount",
    "allauth.socialaccount.providers.openid_connect",
    "crispy_forms",
    "tbxforms",
]

MIDDLEWARE = [
    "p232site.core.arrival.stamp_arrival",
    "p232site.operations.views.monitoring.monitor",
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "csp.middleware.CSPMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "allauth.account.middleware.AccountMiddleware",
    "p232site.people.sign_in.sessions.SessionGuard",
    "p232site.core.addresses.refuse_nul",
    "p232site.files.views.leftovers.discard_refused_uploads",
]
# A form may have a box for each of a claim's files, or each Party.
DATA_UPLOAD_MAX_NUMBER_FIELDS = 5000

TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [ASSETS_DIR / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "builtins": ["p232site.core.templatetags.p232"],
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "p232site.core.context.site",
                "p232site.console.site.navigation",
            ],
        },
    }
]

CRISPY_ALLOWED_TEMPLATE_PACKS = ["tbxforms"]
CRISPY_TEMPLATE_PACK = "tbxforms"
CRISPY_FAIL_SILENTLY = False

# The few static files are served in place, so there is no collectstatic step to forget.
STATIC_URL = "/static/"
# Of the installed apps' files only allauth's are served: its scripts talk to passkeys.
_allauth = Path(allauth.__file__).parent
STATICFILES_DIRS = [ASSETS_DIR / "static", _allauth / "account/static", _allauth / "mfa/static"]
STATICFILES_FINDERS = ["django.contrib.staticfiles.finders.FileSystemFinder"]
WHITENOISE_USE_FINDERS = True

LANGUAGE_CODE = "en-gb"
TIME_ZONE = "Europe/London"
USE_I18N = False
USE_TZ = True
