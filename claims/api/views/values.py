"""The API's value types. Amounts are strings, since most JSON readers make numbers floats."""

from collections.abc import Sequence
from decimal import Decimal
from typing import Annotated, Any, Generic, TypeVar

from django.core.paginator import EmptyPage, Paginator
from django.db.models import QuerySet
from ninja import Field, Path, Schema
from pydantic import AfterValidator, PlainSerializer, StringConstraints, WithJsonSchema
from pydantic_core import PydanticKnownError

from p232site.core.amounts import MONEY_PLACES, PRICE_PLACES, VOLUME_PLACES

_Item = TypeVar("_Item")


def _to_places(places: int) -> PlainSerializer:
    return PlainSerializer(lambda amount: f"{amount:.{places}f}", return_type=str)


def _with_example(example: str) -> WithJsonSchema:
    return WithJsonSchema({"type": "string", "examples": [example]})


Money = Annotated[Decimal, _to_places(MONEY_PLACES), _with_example("1234.50")]

Price = Annotated[Decimal, _to_places(PRICE_PLACES), _with_example("61.23456")]

Volume = Annotated[Decimal, _to_places(VOLUME_PLACES), _with_example("-40.500")]

Factor = Annotated[Decimal, PlainSerializer(str, return_type=str), _with_example("0.98")]

MONEY, NUMBER = r"^-?[0-9]{1,12}(\.[0-9]{1,2})?$", r"^-?[0-9]{1,12}(\.[0-9]{1,9})?$"

MoneyIn = Annotated[str, StringConstraints(pattern=MONEY)]

NumberIn = Annotated[str, StringConstraints(pattern=NUMBER)]

_LONGEST_TEXT = 20_000


def _within_length(text: str) -> str:
    """Count a line end once, as the pages do. The text is kept as it was sent."""
    if len(text) - text.count("\r\n") > _LONGEST_TEXT:
        raise PydanticKnownError("string_too_long", {"max_length": _LONGEST_TEXT})
    return text


Paragraphs = Annotated[
    str,
    StringConstraints(pattern=r"^[^\x00]*$"),
    AfterValidator(_within_length),
    Field(json_schema_extra={"maxLength": _LONGEST_TEXT}),
]

Name = Annotated[str, StringConstraints(max_length=200, pattern=r"^[^\x00-\x1f]*$")]

Reference = Annotated[str, Path(pattern=r"^[A-Z]{2}-[0-9]{4}-[0-9A-Z]{6}$")]


class Body(Schema):
    """A misspelt field is refused, so that it cannot pass for a zero."""

    model_config = {"extra": "forbid"}


class Page(Schema, Generic[_Item]):
    items: list[_Item]
    next_page: int | None = Field(description="Null on the last page.")


class Paging(Schema):
    page: int = Field(1, ge=1, le=1_000_000)
    page_size: int = Field(100, ge=1, le=1000)

    def of(self, rows: QuerySet[Any, Any] | Sequence[Any]) -> dict[str, Any]:
        try:
            page = Paginator(rows, self.page_size).page(self.page)
        except EmptyPage:
            return {"items": [], "next_page": None}
        return {"items": list(page), "next_page": self.page + 1 if page.has_next() else None}
