"""From a reading to every value that is shown, and whether the values make sense together."""

from fluemeter.calc.analyser import MAX_O2_PCT
from fluemeter.calc.saturation import saturation_pressure_hpa
from fluemeter.compat import const
from fluemeter.instrument.place import THIN_O2_PCT

TYPE_CHECKING = False
if TYPE_CHECKING:
    from fluemeter.calc import Analyser
    from fluemeter.contracts import Raw, Settings, ValueKey, Values

    _Value = float | None

_UNCERTAINTY_PERIOD_MS = const(2000)  # it costs several efficiencies, and moves slowly
_IMPLAUSIBLE_MS = const(30000)  # the sensors lag by different amounts, so any change looks odd at first


def inputs(values: "Raw | Values") -> "tuple[_Value, _Value, _Value, _Value, _Value, _Value, _Value]":
    """The arguments of `Analyser.compute`."""
    return (
        values["o2_pct"],
        values["co_ppm"],
        values["no_ppm"],
        values["flue_temp_c"],
        values["air_temp_c"],
        values["humidity_pct"],
        values["pressure_hpa"],
    )


def _is_odd(values: "Values") -> bool:
    o2_pct, flue_c, air_c = values["o2_pct"], values["flue_temp_c"], values["air_temp_c"]
    if o2_pct is None:
        return False
    if o2_pct < 1:
        return True  # no burner is meant to run with so little air
    if o2_pct > MAX_O2_PCT:
        return o2_pct > 21.3 or (flue_c is not None and flue_c > 100)  # a leak, or a pump that has stopped
    # A condensing boiler's flue may be colder than its air, but hardly as cold as a room.
    return o2_pct < THIN_O2_PCT and flue_c is not None and air_c is not None and flue_c < min(air_c + 2, 22)


class Results:
    def __init__(self) -> None:
        self.implausible = False
        self._plausible_ms = 0
        self._uncertainty: "tuple[_Value, _Value]" = (None, None)
        self._uncertainty_ms = 0
        self._analyser: Analyser | None = None

    def complete(
        self,
        now_ms: int,
        measured: "dict[ValueKey, float | None]",
        ambient: tuple[float, float | None, float] | None,
        settings: "Settings",
        analyser: "Analyser",
    ) -> "Values":
        measured["pressure_hpa"] = ambient[0] if ambient else settings["pressure_hpa"]
        measured["humidity_pct"] = settings["humidity_pct"]
        air_c = measured["air_temp_c"]
        if ambient and ambient[1] is not None and air_c is not None and air_c < 200:
            # The sensor sits in the warm case; the same water is a higher humidity in cooler air.
            ratio = saturation_pressure_hpa(ambient[2]) / saturation_pressure_hpa(air_c)
            measured["humidity_pct"] = min(100.0, ambient[1] * ratio)
        arguments = inputs(measured)  # type: ignore[arg-type]
        results = analyser.compute(*arguments)
        values: "Values" = results  # type: ignore[assignment]
        values.update(measured)  # type: ignore[typeddict-item]
        if values["efficiency_gross_pct"] is None and values["efficiency_net_pct"] is None:
            self._uncertainty, self._analyser = (None, None), None
        elif analyser is not self._analyser or now_ms >= self._uncertainty_ms:
            self._uncertainty, self._analyser = analyser.uncertainty_pct(*arguments, results), analyser
            self._uncertainty_ms = now_ms + _UNCERTAINTY_PERIOD_MS
        values["uncertainty_gross_pct"], values["uncertainty_net_pct"] = self._uncertainty
        if not _is_odd(values):
            self._plausible_ms = now_ms
        self.implausible = now_ms - self._plausible_ms > _IMPLAUSIBLE_MS
        return values
