from django.urls import URLPattern

app_name = "imbalance"
urlpatterns: list[URLPattern] = []
