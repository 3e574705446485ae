from django.urls import path

from pricing.calculators import views

app_name = "calculators"
urlpatterns = [
    path("", views.which_scheme, name="which_scheme"),
    path("disconnection/", views.disconnection, name="disconnection"),
    path("demand-control/", views.demand_control, name="demand_control"),
]
