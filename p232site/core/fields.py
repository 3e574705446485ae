"""Model fields for exact amounts.

SQLite keeps a decimal column as a float, so its sums drift. These fields store a whole number of
the smallest unit and hand back a Decimal. The database may sum and compare them; any other
arithmetic belongs in Python.
"""

from decimal import Decimal
from typing import Any, ClassVar

from django.core.exceptions import ValidationError
from django.db import models
from typing_extensions import TypeVar

from p232site.core.amounts import EXACT, MONEY_PLACES, PRICE_PLACES, VOLUME_PLACES

# django-stubs adds None to these for a field with null=True.
_Set = TypeVar("_Set", contravariant=True, default=Decimal | int | models.Expression)
_Get = TypeVar("_Get", covariant=True, default=Decimal)


class ScaledField(models.Field[_Set, _Get]):
    places: ClassVar[int]
    empty_strings_allowed = False

    @classmethod
    def to_stored(cls, value: Decimal | int | str) -> int:
        """Return the integer to store. Raise if that needs rounding, which is the caller's job."""
        if isinstance(value, float):
            raise TypeError(f"{cls.__name__} takes a Decimal, not the float {value}.")
        scaled = Decimal(value).scaleb(cls.places, EXACT)
        stored = int(scaled)
        if stored != scaled:
            raise ValueError(f"{value} has more than {cls.places} decimal places.")
        return stored

    @classmethod
    def from_stored(cls, stored: int | Decimal) -> Decimal:
        return Decimal(stored).scaleb(-cls.places, EXACT)

    def get_internal_type(self) -> str:
        return "BigIntegerField"

    def get_prep_value(self, value: Any) -> int | None:
        return None if value is None else self.to_stored(value)

    def from_db_value(self, value: int | None, expression: Any, connection: Any) -> Decimal | None:
        return None if value is None else self.from_stored(value)

    def to_python(self, value: Any) -> Decimal | None:
        try:
            return None if value is None else self.from_stored(self.to_stored(value))
        except (ArithmeticError, TypeError, ValueError) as error:
            message = f"{value} is not a number with at most {self.places} decimal places."
            raise ValidationError(message, code="invalid") from error


class MoneyField(ScaledField[_Set, _Get]):
    """Pounds, to the penny."""

    places = MONEY_PLACES


class PriceField(ScaledField[_Set, _Get]):
    """Pounds per MWh."""

    places = PRICE_PLACES


class VolumeField(ScaledField[_Set, _Get]):
    """MWh, or MW."""

    places = VOLUME_PLACES


class FactorField(ScaledField[_Set, _Get]):
    """A multiplier, rate or percentage."""

    places = 9
