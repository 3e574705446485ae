"""The fuel types by which BM Units are compared with each other."""

_INTERCONNECTOR = "INT"

# The Insights register's own codes, and four more for plant that it leaves blank or calls OTHER.
FUEL_TYPES = {
    "BATTERY": "Battery",
    "BIOMASS": "Biomass",
    "COAL": "Coal",
    "DIESEL": "Diesel",
    "CCGT": "Gas, combined cycle",
    "ENGINE": "Gas engine",
    "NPSHYD": "Hydro",
    _INTERCONNECTOR: "Interconnector",
    "NUCLEAR": "Nuclear",
    "OIL": "Oil",
    "OCGT": "Open cycle turbine",
    "PS": "Pumped storage",
    "SOLAR": "Solar",
    "WIND": "Wind",
}

# These say nothing about a unit's costs, so units that share one are not alike.
UNKNOWN = ("", "OTHER")

_CODES = {label.upper(): code for code, label in FUEL_TYPES.items()}


def fuel_code(written: str) -> str:
    """Return the code for a fuel type that a file gives by its code or by its name."""
    return _CODES.get(written.upper(), written.upper())


def fuel_name(registered: str, entered: str = "") -> str:
    """Name a unit's fuel type, or return "" if it is unknown. The secretariat's entry comes first.

    The register has a code for each interconnector, and those all make one type.
    """
    if (code := entered or registered) in UNKNOWN:
        return ""
    return FUEL_TYPES.get(_INTERCONNECTOR if code.startswith(_INTERCONNECTOR) else code, code)
