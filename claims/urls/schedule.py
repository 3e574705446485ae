from django.urls import include, path

from claims.views import schedule, schedule_entry, units

app_name = "schedules"

_pages = [
    path("", units.UnitsView.as_view(), name="overview"),
    path("csv/", schedule.download_csv, name="csv"),
    path("workbook.<slug:ending>", schedule.download_workbook, name="workbook"),
    path("from-data/", schedule_entry.StartFromData.as_view(), name="from_data"),
    path("upload/", schedule_entry.Upload.as_view(), name="upload"),
    path("uninstructed/", schedule_entry.RemoveUninstructed.as_view(), name="remove_uninstructed"),
    # A BM Unit ID comes from someone else's register, and could hold a slash.
    path("units/<path:code>/periods/", schedule_entry.TypePeriods.as_view(), name="periods"),
    path("units/<path:code>/totals/", schedule_entry.SpreadTotals.as_view(), name="spread"),
    path("units/<path:code>/", schedule.unit, name="unit"),
]

urlpatterns = [path("claims/<str:reference>/schedule/", include(_pages))]
