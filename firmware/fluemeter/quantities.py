"""The one table of quantities, for the screen, the serial line, CSV files and reports."""

from fluemeter.text import t

TYPE_CHECKING = False
if TYPE_CHECKING:
    from fluemeter.contracts import Blank, RawKey, ValueKey

AIR_O2_PCT = 20.9

# Why a value is not a number.
NOT_FITTED: "Blank" = "not-fitted"
NOT_CALIBRATED: "Blank" = "not-calibrated"
SETTLING: "Blank" = "settling"
OVER_RANGE: "Blank" = "over-range"
FAILED: "Blank" = "failed"

# key, unit, decimals on the screen (logs carry one more). The label is the text `q.KEY`.
# The order is that of CSV columns, so a new row goes last.
ROWS: "tuple[tuple[ValueKey, str, int], ...]" = (
    ("o2_pct", "%", 1),
    ("co_ppm", "ppm", 0),
    ("no_ppm", "ppm", 0),
    ("flue_temp_c", "°C", 1),
    ("air_temp_c", "°C", 1),
    ("co2_pct", "%", 1),
    ("lambda", "", 2),
    ("excess_air_pct", "%", 1),
    ("co_co2_ratio", "", 4),
    ("co_air_free_ppm", "ppm", 0),
    ("o2_ref_pct", "%", 1),
    ("co_ref_ppm", "ppm", 0),
    ("no_ref_ppm", "ppm", 0),
    ("nox_ref_ppm", "ppm", 0),
    ("nox_ppm", "ppm", 0),
    ("co_mg_m3", "mg/m³", 0),
    ("nox_mg_m3", "mg/m³", 0),
    ("co_mg_kwh", "mg/kWh", 0),
    ("nox_mg_kwh", "mg/kWh", 0),
    ("co_lb_mmbtu", "lb/MMBtu", 3),
    ("nox_lb_mmbtu", "lb/MMBtu", 3),
    ("dew_point_c", "°C", 1),
    ("efficiency_gross_pct", "%", 1),
    ("efficiency_net_pct", "%", 1),
    ("loss_gross_pct", "%", 1),
    ("loss_net_pct", "%", 1),
    ("loss_dry_gross_pct", "%", 1),
    ("loss_water_gross_pct", "%", 1),
    ("loss_co_gross_pct", "%", 2),
    ("uncertainty_gross_pct", "%", 1),
    ("uncertainty_net_pct", "%", 1),
    ("balance_gross_pct", "%", 1),
    ("balance_net_pct", "%", 1),
    ("condensate_kg_kwh", "kg/kWh", 3),
    ("draught_pa", "Pa", 1),
    ("pressure_hpa", "hPa", 0),
    ("humidity_pct", "%", 0),
    ("cell_temp_c", "°C", 1),
    ("battery_v", "V", 2),
    ("o2_estimate_pct", "%", 1),
    ("co_estimate_ppm", "ppm", 0),
    ("fuel_efficiency_gross_pct", "%", 1),
    ("fuel_efficiency_net_pct", "%", 1),
    ("gas_pressure_mbar", "mbar", 2),
    ("formula_error_gross_pct", "%", 1),
    ("formula_error_net_pct", "%", 1),
)

# What a record keeps, so that every other value can be worked out again.
RAW_KEYS: "tuple[RawKey, ...]" = (
    "o2_pct",
    "co_ppm",
    "no_ppm",
    "flue_temp_c",
    "air_temp_c",
    "humidity_pct",
    "pressure_hpa",
    "draught_pa",
)


def unit_of(key: str) -> tuple[str, int]:
    """The unit and the decimals of a quantity. Raises KeyError for an unknown key."""
    for name, unit, decimals in ROWS:
        if name == key:
            return unit, decimals
    raise KeyError(key)


def describe(key: str) -> tuple[str, str, int]:
    """The label in the user's language, the unit and the decimals."""
    unit, decimals = unit_of(key)
    return t("q." + key), unit, decimals
