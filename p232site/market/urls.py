from django.urls import path

from p232site.market.views import public

app_name = "market"
urlpatterns = [
    path("events/", public.event_list, name="events"),
    path("events/<uuid:event_id>/", public.event_timeline, name="event"),
]
