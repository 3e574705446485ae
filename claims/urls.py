from django.contrib.auth.decorators import login_required
from django.urls import path
from django.views.generic import TemplateView

app_name = "claims"
urlpatterns = [
    path("claims/", login_required(TemplateView.as_view(template_name="home.html")), name="home"),
    path(
        "claims/<str:reference>/",
        login_required(TemplateView.as_view(template_name="home.html")),
        name="claim",
    ),
]
