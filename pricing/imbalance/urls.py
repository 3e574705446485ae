from django.urls import path

from pricing.imbalance.views import public

app_name = "imbalance"
urlpatterns = [
    path("events/<uuid:event_id>/prices/", public.event_prices, name="event_prices"),
    path("events/<uuid:event_id>/prices/<slug:day>.<slug:ending>", public.day_export, name="day"),
    path("prices/<uuid:price_id>/", public.price, name="price"),
    path("prices/<uuid:price_id>/periods/<int:number>/", public.price_period, name="period"),
]
