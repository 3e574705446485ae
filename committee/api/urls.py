from django.urls import path
from ninja import NinjaAPI

from committee.api import public

api = NinjaAPI(title="BSC compensation claims", version="1", urls_namespace="api", docs_url=None)
api.add_router("", public.router)

urlpatterns = [path("v1/", api.urls)]
