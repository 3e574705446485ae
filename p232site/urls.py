from django.urls import include, path
from django.views.generic import TemplateView

from p232site.console.site import console
from p232site.people.views.joining import start

urlpatterns = [
    path("", TemplateView.as_view(template_name="home.html"), name="home"),
    path("privacy/", TemplateView.as_view(template_name="privacy.html"), name="privacy"),
    path(
        "accessibility/",
        TemplateView.as_view(template_name="accessibility.html"),
        name="accessibility",
    ),
    path("start/", start, name="start"),
    path("accounts/", include("p232site.people.urls")),
    path("api/", include("committee.api.urls")),
    path("calculators/", include("pricing.calculators.urls")),
    path("console/", console.urls),
    path("", include("claims.urls")),
    path("", include("claims.urls.schedule")),
    path("", include("committee.payments.urls")),
    path("", include("committee.totals.urls")),
    path("", include("pricing.imbalance.urls")),
    path("", include("p232site.market.urls")),
    path("", include("p232site.operations.urls")),
]

handler400 = "claims.api.views.errors.bad_request"
handler500 = "p232site.operations.views.error_pages.server_error"
