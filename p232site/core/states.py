"""django-fsm, with types, and with a protected `state` that Django can still reload and check."""

from collections.abc import Callable, Collection, Iterable, Sequence
from typing import Any, Self, TypeVar, cast

import django_fsm
from django.db import models

from p232site.core.models import Record

_Method = TypeVar("_Method", bound=Callable[..., None])


def transition(
    field: Any,
    source: str | Sequence[str],
    target: str,
    conditions: Sequence[Callable[[Any], bool]] = (),
) -> Callable[[_Method], _Method]:
    decorator = django_fsm.transition(field, source, target, conditions=list(conditions))
    return cast("Callable[[_Method], _Method]", decorator)


class StateMachine(django_fsm.ConcurrentTransitionMixin, Record):  # type: ignore[misc]
    """A record with a state. Saving fails if the stored state has changed since it was read."""

    class Meta:
        abstract = True

    def refresh_from_db(
        self,
        using: str | None = None,
        fields: Iterable[str] | None = None,
        from_queryset: models.QuerySet[Self] | None = None,
    ) -> None:
        if fields is None:
            fields = [field.attname for field in self._meta.concrete_fields]
        # django-fsm reads `state` from every instance, so it is always reloaded. It is protected,
        # which means that it can be set only once the old value has been removed.
        self.__dict__.pop("state", None)
        super().refresh_from_db(using, [*fields, "state"], from_queryset)

    def clean_fields(self, exclude: Collection[str] | None = None) -> None:
        super().clean_fields({*(exclude or ()), "state"})
