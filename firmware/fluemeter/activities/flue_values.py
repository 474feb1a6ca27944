"""The values that a flue test judges, by its rule's own method, and how far they can be trusted."""

from fluemeter.activities.limits import check
from fluemeter.activities.step import mean_of, undo_lag
from fluemeter.calc import Analyser
from fluemeter.compat import const
from fluemeter.instrument.place import in_flue
from fluemeter.instrument.results import inputs
from fluemeter.loader import Owner
from fluemeter.quantities import AIR_O2_PCT

TYPE_CHECKING = False
if TYPE_CHECKING:
    from fluemeter.activities.entry import Limit
    from fluemeter.activities.procedure import Procedure
    from fluemeter.contracts import Check, Context, RawKey, SavedReading

_DOUBTFUL_O2_PCT = const(14)  # above this, the cells' small errors grow large in a corrected value
_O2_ERROR_PCT = 0.2
_CO_ERROR_PPM = const(3)
# A condensing boiler's flue can be colder than its warmed inlet, but not than the water that returns to it.
_COLDEST_FLUE_C = const(25)
_WARMEST_INLET_C = const(80)  # hotter than this, the air probe is in the wrong place
# The spread in half a minute that is still steady: so much, plus a share of the value.
_STEADY: "tuple[tuple[RawKey, float, float], ...]" = (
    ("o2_pct", 0.2, 0),
    ("co_ppm", 3, 0.06),
    ("flue_temp_c", 2, 0.01),
)


def is_cold(reading: "SavedReading") -> bool:
    """Whether the flue is no warmer than the air, as far as the probes can tell."""
    return (reading["flue_temp_c"] or 0) < (reading["air_temp_c"] or 0) + 2


class FlueValues:
    def __init__(self, context: "Context", test: "Procedure") -> None:
        self._test = test
        self._analyser = context.analyser
        if self._analyser.method != test.entry.method or "co-not-fitted" in context.warnings:
            with Owner():  # the methods' tables are needed only to make it
                self._analyser = Analyser(context.analyser.fuel, test.entry.method)
        self._applied: object = None
        self._rises: list[float] = []
        self._shorted = False
        self.watch_probe(context)
        self.refresh(context)

    def watch_probe(self, context: "Context") -> None:
        """A flue probe that is shorted at its plug reads the instrument's own temperature.

        One that reads so is believed only if it came there in this test, from no hotter than a cool flue.
        """
        flue_c, own_c = context.values["flue_temp_c"], context.values["cell_temp_c"]
        if flue_c is not None and own_c is not None:
            rises = self._rises + [flue_c - own_c]
            low, high = self._rises = [min(rises), max(rises)]
            self._shorted = abs(flue_c - own_c) < 2 and not 1 < high - low < 30

    def refresh(self, context: "Context") -> bool:
        """Follow the settings. Returns whether a limit has changed."""
        self.limits = [limit for limit in self._test.applied(context) if limit.key != "o2_pct"]
        self.keys: "tuple[RawKey, ...]" = ("co_ppm", "o2_pct")
        if not all(limit.key.startswith("co") for limit in self.limits):
            self.keys += ("flue_temp_c", "air_temp_c")
        before, self._applied = self._applied, [(limit.setting, limit.value) for limit in self.limits]
        return before != self._applied

    def has_formula(self) -> bool:
        typical = self._analyser.compute(5, 10, 10, 150, 20)
        return all(typical.get(limit.key, 0) is not None for limit in self.limits)

    def judged(self, reading: "SavedReading", allowing: bool = True) -> list[tuple[float | None, float]]:
        """For each limit, the value and the allowance that is added to it."""
        o2_pct, co_ppm, _, flue_c, air_c, humidity_pct, pressure_hpa = inputs(reading)
        if self._analyser.is_formula:
            humidity_pct = None  # which spares the heat balance
        if self._shorted or flue_c is None or air_c is None or air_c > _WARMEST_INLET_C:
            flue_c = None
        elif is_cold(reading):
            condensing = flue_c >= _COLDEST_FLUE_C and self._analyser.fuel.state != "solid"
            flue_c = max(flue_c, air_c) if condensing else None
        arguments = o2_pct, co_ppm, None, flue_c, air_c, humidity_pct, pressure_hpa
        values: dict[str, float | None] = self._analyser.compute(*arguments)  # type: ignore[assignment]
        values["co_ppm"] = co_ppm
        if o2_pct is None:
            values["co_air_free_ppm"] = co_ppm  # it is at least that
        judged = []
        for limit in self.limits:
            value, allowance = values[limit.key], limit.allowance
            if allowing and limit.less_uncertainty and value is not None:
                allowance = -min(value, self._analyser.uncertainty_pct(*arguments)[1] or 0)
            judged.append((value, allowance))
        return judged

    def result(self, blocks: "list[SavedReading]", label: str) -> "tuple[list[SavedReading], list[Check]]":
        """The readings that the rule asks for, from the newest blocks, and their checks."""
        entry = self._test.entry
        each = entry.mean_s // 5
        blocks = blocks[-each * entry.readings :]
        readings = [mean_of(blocks, label)]
        if entry.readings > 1 and len(blocks) == each * entry.readings:
            parts = range(entry.readings)
            readings = [mean_of(blocks[each * at : each * (at + 1)], str(at + 1)) for at in parts] + readings
        checks = []
        for limit, (value, allowance) in zip(self.limits, self.judged(readings[-1])):
            if value is not None:
                checks.append(check(limit, label, value, allowance))
                if readings[-1]["o2_pct"] is None:
                    checks[-1]["key"] = "co_ppm"
        return readings, checks

    def doubt(self, context: "Context", limit: "Limit", block: "SavedReading") -> float:
        """In thin gas, how far the cells' errors could move the value at its limit."""
        o2_pct = block["o2_pct"]
        if o2_pct is None or o2_pct < _DOUBTFUL_O2_PCT or limit.key == "co_ppm":
            return 0
        used_pct = max(0.5, AIR_O2_PCT - o2_pct)
        doubt = (100 - limit.value if limit.bound == "min" else limit.value) * _O2_ERROR_PCT / used_pct
        if limit.key in ("co_air_free_ppm", "co_mg_kwh"):  # 1 ppm air-free is about 1 mg/kWh
            doubt += (_CO_ERROR_PPM + context.co_in_zero_ppm()) * AIR_O2_PCT / used_pct
        return doubt

    def is_diluted(self, context: "Context", reading: "SavedReading") -> bool:
        """A limit on CO as read, alone, is for an appliance whose vent gas is thin by design."""
        thin_by_design = [limit.key for limit in self.limits] == ["co_ppm"]
        return not (in_flue(reading) or (thin_by_design and context.place == "flue"))

    def co2_pct(self, reading: "SavedReading") -> float:
        return self._analyser.compute(reading["o2_pct"], 0, None, None, None)["co2_pct"] or 0

    def is_steady(self, context: "Context", blocks: "list[SavedReading]") -> bool:
        blocks = [undo_lag(context, before, block) for before, block in zip(blocks, blocks[1:])]
        for key, floor, share in _STEADY:
            seen = [value for value in (block[key] for block in blocks) if value is not None]
            if seen and max(seen) - min(seen) > floor + share * max(seen):
                return False
        return True
