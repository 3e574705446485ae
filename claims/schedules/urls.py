from django.urls import include, path

from claims.schedules import views

app_name = "schedules"
_pages = [
    path("", views.overview, name="overview"),
    path("csv/", views.download_csv, name="csv"),
]
urlpatterns = [path("claims/<str:reference>/schedule/", include(_pages))]
