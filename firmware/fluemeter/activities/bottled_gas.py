"""What a calibration and a check share: the gas is applied, confirmed, and awaited until it is steady."""

from fluemeter.compat import const
from fluemeter.quantities import AIR_O2_PCT
from fluemeter.text import Refusal

TYPE_CHECKING = False
if TYPE_CHECKING:
    from fluemeter.contracts import Calibrator, Cell, Context, GasStatus, Phrase, Record, Verdict

LEAST_PPM = const(20)
NAMES = {"o2": "O₂", "co": "CO", "no": "NO"}

_BLOCK_MS = const(10000)
_LONGEST_MS = const(300000)


def strength(calibrator: "Calibrator", cell: "Cell", given: "str | float | None", least: float) -> float:
    try:
        gas = float(given or 0) if given is not None else -1
    except ValueError:
        gas = -1
    if not least <= gas <= calibrator.most_gas + 0.06:
        raise Refusal("cal.gas-range", least, float(calibrator.most_gas), "%" if cell == "o2" else "ppm")
    return gas


class BottledGas:
    """Phases: "apply-gas" until OK, "settling", "done". A subclass says what a steady signal leads to."""

    name = ""
    verdict: "Verdict | None" = None

    def __init__(
        self, context: "Context", calibrator: "Calibrator", cell: "Cell", step: str, gas: float
    ) -> None:
        self.done = False
        self._calibrator = calibrator
        self._status: "GasStatus" = {
            "name": self.name,
            "cell": cell,
            "step": step,
            "gas": gas,
            "unit": "%" if cell == "o2" else "ppm",
            "phase": "",
            "prompt": (),
            "done": False,
            "reading": None,
        }
        self._ask_for_gas(context)

    def status(self) -> "GasStatus":
        return self._status.copy()

    def record(self) -> "Record | None":
        return None

    def confirm(self, context: "Context") -> None:
        if self._status["phase"] == "apply-gas":
            self._enter(context, "settling", ("cal.flowing",), 40000)

    def update(self, context: "Context") -> None:
        if self.done:
            return
        status, now_ms = self._status, context.now_ms
        waiting, confirmed = status["phase"] == "apply-gas", status["phase"] == "settling"
        signal = self._calibrator.signal(status["gas"] if waiting or confirmed else 0, confirmed)
        status["reading"] = None if signal is None else self._as_read(signal)
        if now_ms - self._started_ms > _LONGEST_MS:
            why = "cal.unconfirmed" if waiting else "cal.no-signal" if signal is None else "cal.unsteady"
            self._end(context, (why,), False)
        elif signal is None or waiting:
            self._begin_block(now_ms, None)
        else:
            self._sum += signal
            self._count += 1
            if now_ms - self._block_ms >= _BLOCK_MS:
                mean, last = self._sum / self._count, self._last
                self._begin_block(now_ms, mean)
                most = max(0.003 * abs(mean), 0.005 if status["cell"] == "o2" else 0.4)
                if last is not None and abs(mean - last) < most and now_ms >= self._earliest_ms:
                    try:
                        self._take(context, mean)
                    except Refusal as refusal:
                        self._end(context, refusal.args, False)

    def _as_read(self, signal: float) -> float | None:
        return self._calibrator.as_read(signal)

    def _take(self, context: "Context", signal: float) -> None:
        raise NotImplementedError

    def _ask_for_gas(self, context: "Context") -> None:
        cell, gas = self._status["cell"], self._status["gas"]
        what: "Phrase" = ("cal.bottle", gas, self._status["unit"], NAMES[cell])
        if not gas:
            what = ("cal.nitrogen" if cell == "o2" else "cal.outdoor-air",)
        elif cell == "o2" and gas == AIR_O2_PCT:
            what = ("cal.fresh-air",)
        self._enter(context, "apply-gas", ("cal.apply", what), 0)

    def _enter(self, context: "Context", phase: str, prompt: "Phrase", shortest_ms: int) -> None:
        self._status["phase"], self._status["prompt"] = phase, prompt
        self._started_ms, self._earliest_ms = context.now_ms, context.now_ms + shortest_ms
        self._begin_block(context.now_ms, None)

    def _begin_block(self, now_ms: int, last: float | None) -> None:
        self._sum, self._count, self._last, self._block_ms = 0.0, 0, last, now_ms

    def _end(self, context: "Context", prompt: "Phrase", accepted: bool) -> None:
        status = self._status
        self._enter(context, "done", prompt, 0)
        self.done = status["done"] = True
        status["accepted"], status["as_found"] = accepted, status.get("as_found")
        status.setdefault("as_left", status["as_found"])
        context.beep()
