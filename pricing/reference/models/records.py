import json
from functools import cached_property
from typing import Any, ClassVar

from django.conf import settings
from django.db import models
from django.urls import reverse

from p232site.core.digests import digest_of
from p232site.core.fields import FactorField, PriceField, VolumeField
from p232site.core.london import format_date
from p232site.core.models import Record
from p232site.files.models import StoredFile, UploadState
from pricing.reference.readers.reading import Kind

KINDS = [(kind.value, kind.label) for kind in Kind]


class _LoadState(models.TextChoices):
    WRITING = "writing", "Being written, and not to be seen"
    REPLACING = "replacing", "Finished, but the rows that it replaces are still stored"
    DONE = "done", "Finished"
    ABANDONED = "abandoned", "Never finished, and its rows are removed"


class _FinishedLoads(models.Manager["Load"]):
    def get_queryset(self) -> models.QuerySet["Load"]:
        return super().get_queryset().filter(state__in=[_LoadState.REPLACING, _LoadState.DONE])


class Load(models.Model):
    """A file that changed the reference data. Each figure points to its load as its source."""

    State = _LoadState

    kind = models.CharField("data", max_length=30, choices=KINDS)
    name = models.CharField("source", max_length=255)
    indicative = models.BooleanField(help_text="From Insights, so not always the settled figures.")
    added = models.PositiveIntegerField()
    revised = models.PositiveIntegerField()
    loaded_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+"
    )
    loaded_at = models.DateTimeField()
    state = models.CharField(max_length=10, choices=State, default=State.DONE, db_index=True)

    objects = _FinishedLoads()
    every: ClassVar[models.Manager["Load"]] = models.Manager()

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return f"{self.name}, loaded {format_date(self.loaded_at)}"


def _loads_in(state: str) -> models.QuerySet[Load]:
    return Load.every.filter(state=state).order_by()


class _OfFinishedLoads(models.Manager[Any]):
    def get_queryset(self) -> models.QuerySet[Any]:
        return super().get_queryset().exclude(load__in=_loads_in(Load.State.WRITING))


class Revision(models.Model):
    """What a figure was before a later file changed it, and where each came from (PRICE-7)."""

    item = models.CharField(max_length=100)
    before = models.TextField()
    after = models.TextField()
    earlier_load = models.ForeignKey(
        Load, models.PROTECT, null=True, related_name="+", verbose_name="earlier source"
    )
    load = models.ForeignKey(
        Load, models.PROTECT, related_name="revisions", verbose_name="revised by"
    )

    objects = _OfFinishedLoads()

    class Meta:
        ordering = ["-load_id", "id"]

    def __str__(self) -> str:
        return f"{self.item}: {self.before} to {self.after}"


class Figure(models.Model):
    # No database constraint: a load is never deleted, and checking would triple the insert time.
    load = models.ForeignKey(
        Load, models.PROTECT, db_constraint=False, db_index=False, related_name="+"
    )

    class Meta:
        abstract = True


class SystemPrice(Figure):
    day = models.DateField("Settlement Date")
    period = models.PositiveSmallIntegerField("Settlement Period")
    sell = PriceField("System Sell Price (£/MWh)")
    buy = PriceField("System Buy Price (£/MWh)")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["day", "period"], name="one_system_price")]

    def __str__(self) -> str:
        return Kind.PRICES.item((self.day, self.period))


class MarketIndex(Figure):
    day = models.DateField("Settlement Date")
    period = models.PositiveSmallIntegerField("Settlement Period")
    provider = models.CharField(max_length=30, blank=True)
    price = PriceField("Market Index Price (£/MWh)")
    volume = VolumeField("Market Index Volume (MWh)")

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["day", "period", "provider"], name="one_market_index")
        ]

    def __str__(self) -> str:
        return Kind.MARKET_INDEX.item((self.day, self.period, self.provider))


class _CurrentVolumes(_OfFinishedLoads):
    def get_queryset(self) -> models.QuerySet[Any]:
        return self._current.all()

    @cached_property
    def _current(self) -> models.QuerySet[Any]:
        """Built only once, since building it takes longer than running it."""
        return super().get_queryset().exclude(self.model.is_replaced())


class UnitFigure(Figure):
    """A unit's volume for a period. `objects` gives only the one from the latest finished load."""

    day = models.DateField("Settlement Date", db_index=True)
    period = models.PositiveSmallIntegerField("Settlement Period")
    # A code and not a foreign key, since Elexon publishes units that the loaded register may lack.
    bm_unit = models.CharField("BM Unit", max_length=30)
    volume = VolumeField("volume (MWh)")

    objects = _CurrentVolumes()

    class Meta:
        abstract = True
        constraints = [
            models.UniqueConstraint(
                fields=["bm_unit", "day", "period", "load"], name="one_%(class)s"
            )
        ]

    def __str__(self) -> str:
        return Kind.METERED_VOLUMES.item((self.day, self.period, self.bm_unit))

    @classmethod
    def is_replaced(cls) -> models.Q:
        """Return the condition that a later, finished load gives this unit and period too."""
        replacing = _loads_in(Load.State.REPLACING)
        same = {name: models.OuterRef(name) for name in ("bm_unit", "day", "period")}
        later = cls._base_manager.filter(
            **same, load__gt=models.OuterRef("load"), load__in=replacing
        )
        # The first test is made only once, and nearly always spares the second for every row.
        return models.Q(models.Exists(replacing), models.Exists(later))


class MeteredVolume(UnitFigure):
    run = models.CharField("Settlement Run", max_length=2, blank=True)


class NotifiedVolume(UnitFigure):
    """The energy that a unit planned for a period, from its Physical Notification (VOLUME-2)."""


class BankRate(Figure):
    day = models.DateField("date changed", unique=True)
    percent = FactorField("rate (%)")

    def __str__(self) -> str:
        return format_date(self.day)


class RetailPrices(Figure):
    day = models.DateField("month", unique=True)
    index = FactorField("RPI")

    def __str__(self) -> str:
        return Kind.RPI.item((self.day,))


class BankHoliday(Figure):
    """A published bank holiday. If the built-in list differs, the calendar gets an override."""

    day = models.DateField("date", unique=True)
    name = models.CharField("bank holiday", max_length=150)
    is_kept = models.BooleanField("kept")

    def __str__(self) -> str:
        return self.name


class PaymentDate(Figure):
    day = models.DateField("Settlement Date", unique=True)
    paid_on = models.DateField("Initial Payment Date")

    def __str__(self) -> str:
        return format_date(self.day)


class Upload(Record):
    """Reference data, uploaded or fetched, that the secretariat can confirm or discard."""

    State = UploadState

    title = models.CharField(max_length=300)
    state = models.CharField(max_length=10, choices=State, default=State.CHECKING)
    progress = models.CharField(max_length=400, blank=True)
    reports = models.JSONField(default=list)
    problems = models.JSONField(default=list)
    replace_settled = models.BooleanField(default=False)
    started_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    started_at = models.DateTimeField()

    class Meta:
        ordering = ["-started_at"]

    def __str__(self) -> str:
        return self.title

    def get_absolute_url(self) -> str:
        return reverse("console:reference_upload", kwargs={"upload_id": self.pk})

    @property
    def guessed(self) -> dict[int, str]:
        """The names of the files whose kind is only a guess, by position in the upload."""
        return {at: each["name"] for at, each in enumerate(self.reports) if each.get("guess")}

    @property
    def preview_digest(self) -> str:
        """Identifies the preview, so that a form can say which one it confirms."""
        return digest_of(json.dumps(self.reports, sort_keys=True))

    @property
    def is_working(self) -> bool:
        return self.state in (self.State.CHECKING, self.State.LOADING)


class UploadedFile(models.Model):
    upload = models.ForeignKey(Upload, models.CASCADE, related_name="files")
    file = models.ForeignKey(StoredFile, models.PROTECT, related_name="+")
    told = models.CharField(
        max_length=30, choices=KINDS, blank=True, help_text="What the secretariat says it holds."
    )

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return str(self.file)
