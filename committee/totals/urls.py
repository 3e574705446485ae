from django.urls import path

from committee.totals.views import public

app_name = "totals"
urlpatterns = [
    path("totals/", public.index, name="index"),
    path("totals/<uuid:event_id>/", public.history, name="history"),
    path("totals/<uuid:event_id>.csv", public.history_csv, name="csv"),
    path("totals/<uuid:event_id>.json", public.history_json, name="json"),
]
