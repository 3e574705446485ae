from pricing.reference.models.records import (
    KINDS,
    BankHoliday,
    BankRate,
    Figure,
    Load,
    MarketIndex,
    PaymentDate,
    RetailPrices,
    Revision,
    SystemPrice,
    Upload,
    UploadedFile,
)

__all__ = [
    "KINDS",
    "BankHoliday",
    "BankRate",
    "Figure",
    "Load",
    "MarketIndex",
    "PaymentDate",
    "RetailPrices",
    "Revision",
    "SystemPrice",
    "Upload",
    "UploadedFile",
]
