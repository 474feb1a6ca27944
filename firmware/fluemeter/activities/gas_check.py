"""Checks one cell in fresh air and then against bottled gas. It changes no calibration."""

from fluemeter.activities.bottled_gas import LEAST_PPM, NAMES, BottledGas, strength
from fluemeter.compat import const
from fluemeter.instrument.place import WEAKEST_O2_PCT
from fluemeter.quantities import AIR_O2_PCT, RAW_KEYS
from fluemeter.text import Refusal

TYPE_CHECKING = False
if TYPE_CHECKING:
    from fluemeter.contracts import Calibrator, Cell, Context, Phrase, Record, SavedReading, ValueKey

_KEYS: "dict[Cell, ValueKey]" = {"o2": "o2_pct", "co": "co_ppm", "no": "no_ppm"}
_CURED = ("check-failed", "co-proof-due")
_LEAST_LEEWAY_PPM = const(2)


def create(context: "Context", name: str, cell: "Cell | None" = None, *gas: "str | float") -> "GasCheck":
    if cell is None or cell not in NAMES or len(gas) != 1:
        raise Refusal("check.usage")
    calibrator = context.calibrator(cell)
    bottle = strength(calibrator, cell, gas[0], 0 if cell == "o2" else LEAST_PPM)
    if context.state != "measuring" or not calibrator.is_zeroed():
        raise Refusal("cal.zero-first")
    if calibrator.as_read(0) is None:
        raise Refusal("check.uncalibrated")
    return GasCheck(context, calibrator, cell, bottle)


class GasCheck(BottledGas):
    """Its first phase is "fresh-air". A pass or a failure is saved at once, as it bears on other tests."""

    name = "check"

    def __init__(self, context: "Context", calibrator: "Calibrator", cell: "Cell", gas: float) -> None:
        super().__init__(context, calibrator, cell, "check", gas)
        self._record: "Record" = {"readings": [], "checks": [], "bottle": gas, "steady": True}
        self._enter(context, "fresh-air", ("check.air",), 0)

    def record(self) -> "Record | None":
        return self._record if self.verdict in ("pass", "fail") else None

    def _take(self, context: "Context", signal: float) -> None:
        status, record = self._status, self._record
        self._calibrator.refuse_if_hot()
        value, is_o2 = self._as_read(signal), status["cell"] == "o2"
        if value is None or context.state != "measuring" or not self._calibrator.is_zeroed():
            raise Refusal("cal.zero-first")
        air = AIR_O2_PCT if is_o2 else 0
        if status["phase"] == "fresh-air":
            # Further off than this, the probe is not in air, and the cell is not to blame.
            if value < WEAKEST_O2_PCT if is_o2 else value > status["gas"] / 4:
                raise Refusal("check.not-air")
            self._compare(context, "air", value, air)
            self._ask_for_gas(context)
            context.beep()
            return
        # A shut bottle looks like a blocked cell. Only the second time in a row is the cell blamed.
        step = abs(status["gas"] - air)
        if step > 1 and abs(value - air) < step / 10 and not self._calibrator.suspect():
            raise Refusal("check.no-gas")
        self._compare(context, "bottle", value, status["gas"])
        status["as_found"] = value
        prompt: "Phrase" = ("check.passed",)
        if all(check["verdict"] == "pass" for check in record["checks"]):
            self.verdict = record["verdict"] = "pass"
            record["faults"] = [code for code in context.faults + context.warnings if code not in _CURED]
        else:
            self.verdict = record["verdict"] = "fail"
            doubted, prompt = self._calibrator.disprove(), ("check.failed",)
            if doubted:
                record["doubted"], prompt = doubted, ("check.doubts", doubted[0], doubted[1])
        self._end(context, prompt, self.verdict == "pass")
        try:
            status["number"] = self._calibrator.save()
        except Refusal:
            pass  # the store's fault says why, and the result can still be saved by hand
        if self.verdict == "pass":
            self._calibrator.prove()

    def _compare(self, context: "Context", step: str, value: float, truth: float) -> None:
        settings, cell = context.settings, self._status["cell"]
        if cell == "o2":
            leeway = settings["check_o2_span_pct"] if truth else settings["check_o2_zero_pct"]
        else:
            share_pct = settings["check_span_pct"] if truth else settings["check_zero_pct"]
            leeway = max(_LEAST_LEEWAY_PPM, self._status["gas"] * share_pct / 100)
        # Compared in the digits that are shown, so that the verdict never contradicts them.
        scale, high = 10 if cell == "o2" else 1, value >= truth
        shown, limit = round(value * scale), round((truth + leeway if high else truth - leeway) * scale)
        self._record["checks"].append(
            {
                "step": step,
                "key": _KEYS[cell],
                "value": shown / scale,
                "limit": limit / scale,
                "bound": "max" if high else "min",
                "allowance": 0,
                "verdict": "pass" if (shown <= limit if high else shown >= limit) else "fail",
            }
        )
        reading: "SavedReading" = {key: context.values[key] for key in RAW_KEYS}  # type: ignore[assignment]
        reading["label"] = step
        self._record["readings"].append(reading)

    def _end(self, context: "Context", prompt: "Phrase", accepted: bool) -> None:
        self.verdict = self._status["verdict"] = self.verdict or "invalid"
        self._status["checks"] = self._record["checks"] if self.record() else []
        super()._end(context, prompt, accepted)
