"""Why single sign-on failed, in words for the log. They hold no token, address or name."""

import re

from django.conf import settings
from django.http import HttpRequest

from p232site.core.logs import describe

_SHARED_ENTRA_ISSUER = re.compile(r"//[^/]+/(common|organizations)(/|$)")
# OAuth's and Microsoft Entra ID's error codes. The rest of a provider's reply may name a person.
_CODES = re.compile(
    r"\b(?:AADSTS\d{1,8}|(?:invalid|unauthorized|unsupported)_[a-z_]{1,20}|access_denied"
    r"|(?:login|consent|interaction)_required|server_error|temporarily_unavailable)\b"
)
_ADVICE = {
    "InvalidAudienceError": "Check P232_OIDC_CLIENT_ID.",
    "InvalidIssuerError": "P232_OIDC_ISSUER must be the issuer that the provider's tokens name.",
    "ExpiredSignatureError": "Check this machine's clock.",
    "invalid_client": "Check P232_OIDC_CLIENT_ID, and whether P232_OIDC_CLIENT_SECRET has expired.",
}


def fault_in_issuer() -> str | None:
    if not (shared := _SHARED_ENTRA_ISSUER.search(settings.P232_OIDC_ISSUER)):
        return None
    return (
        f"P232_OIDC_ISSUER cannot be Microsoft Entra ID's /{shared[1]}, because each token names "
        "its own tenant. Use https://login.microsoftonline.com/<your tenant ID>/v2.0."
    )


def cause_of_failure(request: HttpRequest, error: BaseException | None) -> str:
    if error is None:
        said = f"{request.GET.get('error', '')} {request.GET.get('error_description', '')}"
        kind = "The provider refused" if said.strip() else "The reply was stale or incomplete"
    else:
        said, kind = str(error), describe(error.__cause__ or error)
    codes = [*dict.fromkeys(_CODES.findall(said))][:3]
    if (response := getattr(error, "response", None)) is not None:
        codes.append(f"status {response.status_code}")
    advice = [fault_in_issuer(), *map(_ADVICE.get, [kind, *codes])]
    return " ".join([f"{', '.join([kind, *codes])}.", *filter(None, advice)])
