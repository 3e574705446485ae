from functools import cached_property
from typing import Any

from django.http import Http404
from ninja import NinjaAPI
from ninja.errors import HttpError, ValidationError
from ninja.openapi.schema import OpenAPISchema
from ninja.operation import Operation

from claims.api.views import documents, drafts, errors, party, public, schedules
from committee.api import totals


class Api(NinjaAPI):
    @cached_property
    def _schema(self) -> OpenAPISchema:
        return super().get_openapi_schema()

    def get_openapi_schema(self, **_: Any) -> OpenAPISchema:
        # The schema is cached because it is public, slow to build and never changes.
        return self._schema

    def get_openapi_operation_id(self, operation: Operation) -> str:
        # Generated clients take their method names from this, so it must not hold a module's path.
        return operation.view_func.__name__


api = Api(
    title="BSC compensation claims",
    version="1",
    description="Events, prices and totals for anyone; drafts and notices for a Party's systems.",
    urls_namespace="api",
    docs_url=None,  # Swagger UI needs inline script and another host; /api/ has our own page
)
for _routes in (public, totals, party, drafts, schedules, documents):
    api.add_router("", _routes.router)
_kinds: list[Any] = [Exception, Http404, HttpError, ValidationError]
for _kind in _kinds:
    api.add_exception_handler(_kind, errors.answer)
