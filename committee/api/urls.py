from django.urls import URLPattern, include, path
from django.views.decorators.cache import never_cache

from claims.api.views import errors, tokens
from committee.api.version1 import api
from committee.api.views import reference

_routes, _app_name, _namespace = api.urls
for _route in _routes:
    if isinstance(_route, URLPattern):
        _route.callback = never_cache(errors.with_json_405(_route.callback))

_pages = [
    path("", reference, name="docs"),
    path("tokens/", tokens.TokensView.as_view(), name="tokens"),
    path("tokens/<uuid:token_id>/revoke/", tokens.revoke, name="revoke"),
]

urlpatterns = [
    path("", include((_pages, "api_pages"))),
    path("v1/", (_routes, _app_name, _namespace)),
    path("v1/<path:rest>", errors.not_found, name="api_not_found"),
]
