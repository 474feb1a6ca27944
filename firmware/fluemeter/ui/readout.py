"""Values as the screen words them: in the user's units, or with the reason why there is no number."""

from fluemeter.calc.analyser import MAX_O2_PCT
from fluemeter.dates import from_unix
from fluemeter.quantities import NOT_FITTED, SETTLING, unit_of
from fluemeter.text import decimal, has, t

TYPE_CHECKING = False
if TYPE_CHECKING:
    from fluemeter.contracts import Settings, ValueKey
    from fluemeter.instrument.core import Instrument
    from fluemeter.ui.screens.home import Held

# The measured values that others are worked out from, by how those others' keys start.
_INPUTS: "tuple[tuple[str, tuple[ValueKey, ...]], ...]" = (
    ("co_", ("co_ppm", "o2_pct")),
    ("no", ("no_ppm", "o2_pct")),
    ("co2", ("o2_pct",)),
    ("lambda", ("o2_pct",)),
    ("excess", ("o2_pct",)),
    ("dew", ("o2_pct", "air_temp_c")),
    ("", ("o2_pct", "co_ppm", "flue_temp_c", "air_temp_c")),
)
_UNRELATED = ("draught_pa", "pressure_hpa", "humidity_pct", "cell_temp_c", "gas_pressure_mbar")


def figure(settings: "Settings", key: "ValueKey", value: float, difference: bool = False) -> tuple[str, str]:
    """The digits and the unit of a quantity. A `difference` of temperatures converts without the 32."""
    unit, decimals = unit_of(key)
    if unit == "°C" and settings["temp_unit"] == "f":
        value, unit = value * 1.8 + (0 if difference else 32), "°F"
    return digits(value, 1 if decimals > 2 and value >= 10 else decimals), unit


def digits(value: float, decimals: int) -> str:
    text = "%.*f" % (decimals, value)
    return decimal(text[1:] if -1 < value <= 0 and text[0] == "-" and not float(text) else text)


def general(value: float) -> str:
    """With as many decimals as it has."""
    return decimal("%g" % value)


def shown(settings: "Settings", key: "ValueKey", value: "float | None", blank: "str | None" = None) -> str:
    """A quantity with its unit, such as "131.5 °C"; `blank` for None."""
    if value is None:
        return t("blank.no-result") if blank is None else blank
    text, unit = figure(settings, key, value)
    return text + " " + unit if unit else text


def why_blank(instrument: "Instrument", key: "ValueKey", held: "Held | None" = None) -> str:
    """Why a value is None, now or in what is `held`, in at most 61 pixels."""
    readings = held or instrument
    status = readings.status
    if key in status:
        return t("blank." + status[key])
    if key in _UNRELATED:
        return t("blank.failed")
    inputs = next(sources for start, sources in _INPUTS if key.startswith(start))
    for source in inputs:
        if source in status:
            # Another form of CO or NO is blank for the same reason as the gas itself.
            if status[source] == SETTLING or source == inputs[0] != "o2_pct":
                return t("blank." + status[source])
            if not (source == "co_ppm" and status[source] == NOT_FITTED):  # efficiency then does without
                return t("needs." + source)
    return t("blank.fresh-air" if (readings.values["o2_pct"] or 0) > MAX_O2_PCT else "blank.no-result")


def live(instrument: "Instrument", key: "ValueKey") -> str:
    """A present value with its unit, or why there is none."""
    value = instrument.values[key]
    return why_blank(instrument, key) if value is None else shown(instrument.settings, key, value)


def arrow(instrument: "Instrument", key: "ValueKey") -> str:
    """↑ or ↓ while a value moves, else nothing."""
    trend = instrument.steadiness.trend(key)
    return ("↑" if trend > 0 else "↓") if trend else ""


def efficiency_basis(instrument: "Instrument") -> str:
    """The basis that the user chose, unless the method defines only the other."""
    bases = instrument.analyser.bases
    return bases[0] if len(bases) == 1 else instrument.settings["basis"]


def local_time(settings: "Settings", time_s: int) -> "tuple[int, ...]":
    return from_unix(time_s + int(settings["utc_offset_h"] * 3600))


def when(settings: "Settings", time_s: "int | None", clock: bool = True) -> str:
    """The local date, with the time of day if `clock`."""
    if time_s is None:
        return t("no-time" if clock else "no-date")
    fields = local_time(settings, time_s)
    return "%d-%02d-%02d %02d:%02d" % fields[:5] if clock else "%d-%02d-%02d" % fields[:3]


def method_name(method: str) -> str:
    """A record from newer firmware may name one that has no text."""
    return t("opt." + method) if has("opt." + method) else method


def fuel_label(spec: str) -> str:
    """The name of a record's fuel."""
    return t("fuel." + spec if has("fuel." + spec) else "fuel.own")
