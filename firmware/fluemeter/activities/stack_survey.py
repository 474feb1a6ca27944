"""A Pitot traverse: velocity, flow, mass emission and firing rate."""

from fluemeter.activities.averaging import Mean
from fluemeter.calc import stack
from fluemeter.calc.emissions import ppm_to_mg_m3
from fluemeter.calc.water import water_pct
from fluemeter.compat import const
from fluemeter.instrument.place import in_flue
from fluemeter.instrument.results import inputs
from fluemeter.instrument.setup import fuel_spec
from fluemeter.quantities import NOT_CALIBRATED, NOT_FITTED
from fluemeter.text import Refusal

TYPE_CHECKING = False
if TYPE_CHECKING:
    from fluemeter.contracts import Context, Raw, Record, SavedReading, Status, ValueKey, Values

    Results = dict[str, float | None]

    class SurveyStatus(Status):
        taken: int
        points: int
        results: Results


RESULTS = ("velocity_m_s", "flow_m3_h", "normal_flow_m3_h", "co_g_h", "nox_g_h", "firing_rate_kw")
MAX_POINTS = const(24)

_NOISE_PA = const(2)  # the sensor's tolerance
_SAMPLE_MS = const(10_000)
_PATIENCE_MS = const(270_000)
_M3_GJ_PER_FT3_MMBTU = 0.026839
_SETTLING_KEYS: "tuple[ValueKey, ...]" = ("o2_pct", "co_ppm", "no_ppm", "flue_temp_c")


def create(context: "Context", name: str, *args: str) -> "StackSurvey":
    if context.status.get("draught_pa") == NOT_FITTED:
        raise Refusal("bad.no-pitot")
    points = args[0] if args else "1"
    if len(args) > 1 or str(points) not in [str(count + 1) for count in range(MAX_POINTS)]:
        raise Refusal("bad.points", MAX_POINTS)
    return StackSurvey(context, int(points))


def _pitot_trouble(pitot_pa: float | None, temp_c: float | None) -> str | None:
    if pitot_pa is None:
        return "do.pitot-none"
    if temp_c is None:
        return "do.pitot-temp"
    if pitot_pa <= -_NOISE_PA:
        return "do.pitot-swap"
    return "do.pitot-low" if pitot_pa < _NOISE_PA else None


def _results(context: "Context", values: "Raw | Values") -> "Results":
    """A result is None if anything that it needs is."""
    results: "Results" = dict.fromkeys(RESULTS)
    pitot_pa, temp_c, pressure_hpa = values["draught_pa"], values["flue_temp_c"], values["pressure_hpa"]
    if pitot_pa is None or temp_c is None or pressure_hpa is None or _pitot_trouble(pitot_pa, temp_c):
        return results
    settings = context.settings
    velocity = results["velocity_m_s"] = stack.pitot_velocity_m_s(
        pitot_pa, temp_c, pressure_hpa, settings["pitot_k"]
    )
    flow = stack.actual_flow_m3_s(velocity, settings["duct_area_m2"])
    results["flow_m3_h"] = flow * 3600
    derived = context.analyser.compute(*inputs(values))
    dew_point_c, o2_pct = derived["dew_point_c"], values["o2_pct"]
    if dew_point_c is None or o2_pct is None or not in_flue(values):
        return results
    # Below its dew point the gas has lost water, and is saturated.
    flow = stack.dry_flow_m3_s(flow, water_pct(min(dew_point_c, temp_c), pressure_hpa))
    flow = stack.normal_flow_m3_s(flow, temp_c, pressure_hpa)
    results["normal_flow_m3_h"] = flow * 3600
    for key, ppm, gas in (("co_g_h", values["co_ppm"], "CO"), ("nox_g_h", derived["nox_ppm"], "NOx")):
        if ppm is not None:
            results[key] = 1000 * stack.mass_emission_kg_h(flow, ppm_to_mg_m3(ppm, gas))
    f_m3_gj = context.analyser.fuel.f_factor_ft3_mmbtu * _M3_GJ_PER_FT3_MMBTU
    results["firing_rate_kw"] = stack.firing_rate_kw(flow, o2_pct, f_m3_gj)
    return results


class StackSurvey:
    """Phases: "zero" if it is needed; for each point "ready" (for OK), "settling", "sampling"; "done"."""

    name = "stack"
    verdict = None

    def __init__(self, context: "Context", points: int) -> None:
        self.points = points  # may be changed until the last is taken
        self.done = False
        self._context = context
        self._traverse = Mean()
        self._point: Mean | None = None
        self._asked_ms: int | None = None
        self._sample_ms = 0
        self._refusal: str | None = None
        self._results: "Results" = {}
        self._record: "Record | None" = None

    def update(self, context: "Context") -> None:
        if self._asked_ms is None:
            return
        values, now_ms = context.values, context.now_ms
        # A failed cell only blanks what needs it; one that works must have settled.
        keys = tuple(key for key in _SETTLING_KEYS if values[key] is not None)
        if context.state != "measuring" or not context.steadiness.settled(keys):
            self._point = None
            if now_ms - self._asked_ms > _PATIENCE_MS:
                self._asked_ms, self._refusal = None, "do.pitot-moving"
            return
        if self._point is None:
            self._point, self._sample_ms = Mean(), now_ms
        self._point.add(values)
        if now_ms - self._sample_ms >= _SAMPLE_MS:
            reading = self._point.reading("point")
            self._point = self._asked_ms = None
            self._take(context, reading)
            context.beep()

    def confirm(self, context: "Context") -> None:
        if self.done:
            return
        if context.status.get("draught_pa") == NOT_CALIBRATED:
            context.zero_pressure()
        elif self._asked_ms is None:
            self._asked_ms, self._refusal = context.now_ms, None

    def status(self) -> "SurveyStatus":
        context = self._context
        values = context.values
        if self.done:
            phase, prompt = "done", "do.ended"
        elif context.status.get("draught_pa") == NOT_CALIBRATED:
            phase, prompt = "zero", "do.pitot-zero"
        elif self._asked_ms is None:
            trouble = self._refusal or _pitot_trouble(values["draught_pa"], values["flue_temp_c"])
            phase, prompt = "ready", trouble or "do.pitot"
        elif self._point is None:
            phase, prompt = "settling", "do.pitot-wait"
        else:
            phase, prompt = "sampling", "do.pitot-hold"
        return {
            "name": self.name,
            "phase": phase,
            "prompt": (prompt,),
            "done": self.done,
            "taken": self._traverse.count,
            "points": self.points,
            "results": self._results if self.done else _results(context, values),
        }

    def record(self) -> "Record | None":
        return self._record

    def _take(self, context: "Context", reading: "SavedReading") -> None:
        self._refusal = _pitot_trouble(reading["draught_pa"], reading["flue_temp_c"])
        if self._refusal:
            return
        # It is the velocities that average, and they go with the root of the pressure.
        reading["draught_pa"] = (reading["draught_pa"] or 0) ** 0.5
        self._traverse.add(reading)
        if self._traverse.count < self.points:
            return
        mean = self._traverse.reading("mean")
        mean["draught_pa"] = (mean["draught_pa"] or 0) ** 2
        results = self._results = _results(context, mean)
        settings = context.settings
        results.update(points=self.points, area_m2=settings["duct_area_m2"], pitot_k=settings["pitot_k"])
        self.done = True
        self._record = {
            "fuel": fuel_spec(context.settings),
            "faults": context.faults + context.warnings,
            "steady": True,
            "readings": [mean],
            "stack": dict(results.items()),
        }
