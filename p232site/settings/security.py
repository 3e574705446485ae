"""Secrets, sign-in and response headers. docs/security.md says what each is for."""

from urllib.parse import urlsplit

from csp.constants import NONE, SELF

from p232site.core.secrets import stored_secret
from p232site.settings.environment import BASE_URL, DATA_DIR, REHEARSAL, env

_address = urlsplit(BASE_URL)
_https = _address.scheme == "https"

SECRET_KEY = env.str("P232_SECRET_KEY", default="") or stored_secret(DATA_DIR / "secret-key")
SECRET_KEY_FALLBACKS = env.list("P232_OLD_SECRET_KEYS", default=[])

# Release 1.0.0 ignored a key that starts with "$" and encrypted second factors with the stored one.
if SECRET_KEY.startswith("$") and (DATA_DIR / "secret-key").exists():
    SECRET_KEY_FALLBACKS = [*SECRET_KEY_FALLBACKS, stored_secret(DATA_DIR / "secret-key")]

# The connection

ALLOWED_HOSTS = [_address.hostname, "localhost", "127.0.0.1"]
CSRF_TRUSTED_ORIGINS = [f"{_address.scheme}://{_address.netloc}"]
CSRF_COOKIE_SECURE = SESSION_COOKIE_SECURE = SECURE_SSL_REDIRECT = _https
SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = _https
SECURE_HSTS_SECONDS = 365 * 24 * 3600 if _https else 0
SECURE_SSL_HOST = _address.netloc

CONTENT_SECURITY_POLICY = {
    "DIRECTIVES": {
        "default-src": [NONE],
        "base-uri": [NONE],
        "connect-src": [SELF],
        "form-action": [SELF],
        "frame-ancestors": [NONE],
        "img-src": [SELF, "data:"],  # charts are data URLs
        "script-src": [SELF],
        "style-src": [SELF],
    }
}

# Passwords and sessions

AUTH_USER_MODEL = "accounts.User"
AUTHENTICATION_BACKENDS = ["allauth.account.auth_backends.AuthenticationBackend"]
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"django.contrib.auth.password_validation.{name}Validator", "OPTIONS": options}
    for name, options in {
        "MinimumLength": {"min_length": 12},
        "CommonPassword": {},
        "NumericPassword": {},
        "UserAttributeSimilarity": {"user_attributes": ["email", "name"]},
    }.items()
]
PASSWORD_HASHERS = ["p232site.people.sign_in.hashing.PasswordHasher"]
PASSWORD_RESET_TIMEOUT = 3600
LOGIN_URL = "account_login"
LOGIN_REDIRECT_URL = "start"
SESSION_ENGINE = "p232site.core.sessions"
SESSION_EXPIRE_AT_BROWSER_CLOSE = True
P232_IDLE_MINUTES = env.int("P232_IDLE_MINUTES", default=30)
P232_INVITATION_DAYS = env.int("P232_INVITATION_DAYS", default=7)

# Rate limits are counted here: every process shares it, and it works while Redis is down.
CACHES = {
    "default": {
        "BACKEND": "django.core.cache.backends.db.DatabaseCache",
        "LOCATION": "p232_cache",
        "OPTIONS": {"MAX_ENTRIES": 100_000},
    }
}

ACCOUNT_ADAPTER = "p232site.people.sign_in.adapters.AccountAdapter"
ACCOUNT_EMAIL_UNKNOWN_ACCOUNTS = False
ACCOUNT_EMAIL_VERIFICATION = "none"  # the invitation proved the address
ACCOUNT_LOGIN_METHODS = {"email"}
ACCOUNT_RATE_LIMITS = {
    # On a deadline day a whole office signs in from one address, so its limits are wide. The
    # adapter counts an address's wrong passwords.
    "login": "200/m/ip",
    "login_failed": "5/5m/key",
    "change_password": "5/5m/user",
    "reset_password": "60/m/ip,3/15m/key",
    "reset_password_from_key": "60/m/ip",
}
ACCOUNT_REAUTHENTICATION_METHODS = {"password"}
ACCOUNT_SESSION_REMEMBER = False
ACCOUNT_SIGNUP_FIELDS = ["email*", "password1*"]
ACCOUNT_USER_MODEL_USERNAME_FIELD = None

# Second factors

P232_MFA_REQUIRED = not REHEARSAL
MFA_ADAPTER = "p232site.people.sign_in.adapters.SecondFactorAdapter"
MFA_ALLOW_UNVERIFIED_EMAIL = True  # allauth cannot know that the invitation verified it
MFA_PASSKEY_LOGIN_ENABLED = True
MFA_SUPPORTED_TYPES = ["totp", "webauthn", "recovery_codes"]
MFA_TOTP_ISSUER = "BSC claims"
MFA_TOTP_TOLERANCE = 1

# Single sign-on

SOCIALACCOUNT_ADAPTER = "p232site.people.sign_in.single_sign_on.SingleSignOnAdapter"
# A form could not be redirected to the provider without loosening `form-action`.
SOCIALACCOUNT_LOGIN_ON_GET = True
P232_OIDC_ISSUER = env.str("P232_OIDC_ISSUER", default="").rstrip("/")
P232_OIDC_CLIENT_ID = env.str("P232_OIDC_CLIENT_ID") if P232_OIDC_ISSUER else ""
P232_OIDC_CLIENT_SECRET = env.str("P232_OIDC_CLIENT_SECRET", default="")
P232_OIDC_NAME = env.str("P232_OIDC_NAME", default="your organisation")

# Uploads

P232_CLAMAV = env.str("P232_CLAMAV", default="")
