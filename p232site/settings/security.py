"""Secrets, sign-in and response headers."""

from urllib.parse import urlsplit

from csp.constants import NONE, SELF

from p232site.core.secrets import stored_secret
from p232site.settings.environment import BASE_URL, DATA_DIR, env

_address = urlsplit(BASE_URL)
_https = _address.scheme == "https"

SECRET_KEY = env.str("P232_SECRET_KEY", default="") or stored_secret(DATA_DIR / "secret-key")
ALLOWED_HOSTS = [_address.hostname, "localhost", "127.0.0.1"]
CSRF_TRUSTED_ORIGINS = [f"{_address.scheme}://{_address.netloc}"]
CSRF_COOKIE_SECURE = SESSION_COOKIE_SECURE = _https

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

AUTH_USER_MODEL = "accounts.User"
AUTHENTICATION_BACKENDS = ["allauth.account.auth_backends.AuthenticationBackend"]
PASSWORD_HASHERS = ["django.contrib.auth.hashers.Argon2PasswordHasher"]
LOGIN_URL = "account_login"
LOGIN_REDIRECT_URL = "start"

ACCOUNT_ADAPTER = "p232site.accounts.adapter.AccountAdapter"
ACCOUNT_EMAIL_VERIFICATION = "none"
ACCOUNT_LOGIN_METHODS = {"email"}
ACCOUNT_SESSION_REMEMBER = False
ACCOUNT_SIGNUP_FIELDS = ["email*", "password1*"]
ACCOUNT_USER_MODEL_USERNAME_FIELD = None
