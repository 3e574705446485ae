from django.urls import include, path

from claims.schedules.views import editing, reading

app_name = "schedules"
_pages = [
    path("", reading.overview, name="overview"),
    path("csv/", reading.download_csv, name="csv"),
    path("workbook.<slug:ending>", reading.download_workbook, name="workbook"),
    path("upload/", editing.Upload.as_view(), name="upload"),
    path("uninstructed/", editing.RemoveUninstructed.as_view(), name="remove_uninstructed"),
    # A BM Unit ID comes from someone else's register, and could hold a slash.
    path("units/<path:code>/periods/", editing.TypePeriods.as_view(), name="periods"),
    path("units/<path:code>/totals/", editing.SpreadTotals.as_view(), name="spread"),
    path("units/<path:code>/", reading.unit, name="unit"),
]
urlpatterns = [path("claims/<str:reference>/schedule/", include(_pages))]
