"""O2 in the air that a room-sealed boiler draws in: a step of the UK test, and Germany's ring gap."""

from fluemeter.activities.evidence import BLOCK_S, PATIENCE
from fluemeter.activities.limits import check, failed
from fluemeter.activities.sampling import Sampling
from fluemeter.activities.step import Step, mean_of, undo_lag
from fluemeter.compat import const
from fluemeter.instrument.place import COLD_FLUE_O2_PCT
from fluemeter.quantities import AIR_O2_PCT

TYPE_CHECKING = False
if TYPE_CHECKING:
    from fluemeter.activities.step import Outcome
    from fluemeter.contracts import Check, Context, SavedReading

_BLOCKS = const(7)
_DRIFT_PCT = 0.75  # the most that the O2 cell drifts within one zero
_HIGH_PCT = 21.15
_CO_PPM = const(8)
_TAIL_PPM = const(100)


def create(context: "Context", name: str, *args: str) -> Sampling:
    test = Sampling(context, name, args)
    return test.begin(context, [InletStep(test, "ring-gap", ("do.ring-gap",))])


class InletStep(Step):
    """O2 a little under the limit may be the cell's drift.

    So the phase "fresh-air" asks for fresh air, and "zero" for a new zero if the cell reads low there too.
    """

    keys = ("o2_pct",)
    _old_zero_s: int | None = None  # when the zero that was questioned runs out

    def restart(self, context: "Context") -> None:
        super().restart(context)
        self.prompt, self.left_s = ("do.inlet-hold",), BLOCK_S * _BLOCKS
        self._limit = self.test.applied(context)[0]
        left_s = context.zero_left_s()
        self._zero_s = left_s and context.now_ms // 1000 + left_s
        self._rezeroed = self._old_zero_s is not None and self._zero_s > self._old_zero_s + 10
        self._blocks = 0
        self._true: list[float] = []
        self._before: "SavedReading | None" = None
        self._drifted = (context.values["o2_pct"] or 0) > _HIGH_PCT

    def add(self, context: "Context", block: "SavedReading") -> "Outcome | None":
        true, self._before = undo_lag(context, self._before, block), block
        o2_pct, true_pct = block["o2_pct"], true["o2_pct"]
        self._blocks += 1
        asking = self.phase in ("fresh-air", "zero")
        if self._blocks > PATIENCE:
            return "invalid", "zero-first" if asking else "not-steady" if self._true else "not-inlet"
        if asking:
            return self._in_fresh_air(o2_pct or 0)
        if o2_pct is None or true_pct is None or true_pct < COLD_FLUE_O2_PCT:  # no leak, but the wrong point
            self._true = []
            return None
        self.phase, self.left_s = "sampling", BLOCK_S * max(1, _BLOCKS - self._blocks)
        self.recent, self._true = self.recent[-1:] + [block], self._true[-3:] + [true_pct]
        if self._blocks < _BLOCKS or len(self._true) < 4:
            return None
        has_co = (true["co_ppm"] or 0) >= _CO_PPM
        if has_co:
            self.test.remark("inlet-co")
        least_pct = self._limit.value - 0.05
        if (self._drifted or o2_pct > _HIGH_PCT) and not self._rezeroed:
            self._ask("zero")
        elif not failed(self.result()[1]):
            # Much CO is no sound air supply, whatever its O2. A cell fresh from a flue may hold some.
            most_ppm = context.settings["co_room_alarm_ppm"] + (
                _TAIL_PPM if context.since_flue_s() < 1200 else 0
            )
            doubt = "inlet-co" if (true["co_ppm"] or 0) > most_ppm else None
            return ("pass", doubt) if min(self._true) >= least_pct else None
        elif true_pct < least_pct and true_pct < self._true[0] + 0.05:
            if self._rezeroed or has_co or o2_pct < AIR_O2_PCT - _DRIFT_PCT:
                return "fail", None
            self._ask("fresh-air")
        return None

    def result(self) -> "tuple[list[SavedReading], list[Check]]":
        reading = mean_of(self.recent, self.label)
        o2_pct = reading["o2_pct"]
        return [reading], [] if o2_pct is None else [check(self._limit, self.label, o2_pct)]

    def is_failing(self) -> bool:
        return bool(self._true) and self._true[-1] < AIR_O2_PCT - _DRIFT_PCT

    def _ask(self, phase: str) -> None:
        self.phase, self.prompt, self.left_s = phase, ("do." + phase,), None
        self._old_zero_s, self._blocks = self._zero_s, 0

    def _in_fresh_air(self, o2_pct: float) -> "Outcome | None":
        inlet_pct = self.recent[-1]["o2_pct"] or 0
        if max(20.8, inlet_pct + 0.2) <= o2_pct <= _HIGH_PCT and failed(self.result()[1]):
            return "fail", None  # the cell is right, so the inlet is not
        if self.phase == "fresh-air" and self._blocks >= 6:
            self._ask("zero")
        return None
