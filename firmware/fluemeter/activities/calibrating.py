"""Guided zero and span of one cell with bottled gas."""

from fluemeter.activities.bottled_gas import LEAST_PPM, NAMES, BottledGas, strength
from fluemeter.quantities import AIR_O2_PCT
from fluemeter.text import Refusal

TYPE_CHECKING = False
if TYPE_CHECKING:
    from fluemeter.contracts import Cell, Context


def create(
    context: "Context", name: str, cell: "Cell | None" = None, step: str = "", *gas: "str | float"
) -> "Calibration":
    if cell is None or cell not in NAMES or step not in ("zero", "span") or len(gas) > 1:
        raise Refusal("cal.usage")
    calibrator = context.calibrator(cell)
    if step == "zero":
        return Calibration(context, calibrator, cell, step, 0.0)
    given = gas[0] if gas else AIR_O2_PCT if cell == "o2" else None
    span = strength(calibrator, cell, given, 15 if cell == "o2" else LEAST_PPM)
    if cell != "o2" and not calibrator.is_zeroed():
        raise Refusal("cal.zero-first")
    return Calibration(context, calibrator, cell, step, span)


class Calibration(BottledGas):
    name = "calibrate"

    def _as_read(self, signal: float) -> float | None:
        """A toxic cell's zero is shown against its stored baseline, and not against today's zero."""
        value = self._calibrator.as_read(signal)
        return value if value is None or self._status["gas"] or self._status["cell"] == "o2" else signal

    def _take(self, context: "Context", signal: float) -> None:
        status = self._status
        status["as_found"] = self._as_read(signal)
        doubted = self._calibrator.adjust(status["step"], status["gas"], signal, status["as_found"])
        status["as_left"] = status["gas"]
        self._end(context, ("cal.doubts", doubted[0], doubted[1]) if doubted else ("cal.saved",), True)
