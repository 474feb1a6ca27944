"""CO in room air: the 15-minute test, the sweep round a boiler, and France's test."""

from fluemeter.activities.evidence import BLOCK_S, MINUTE, PATIENCE, Evidence
from fluemeter.activities.limits import check, failed
from fluemeter.activities.sampling import Sampling
from fluemeter.activities.step import Step
from fluemeter.compat import const
from fluemeter.instrument.place import in_flue

TYPE_CHECKING = False
if TYPE_CHECKING:
    from fluemeter.activities.step import Outcome
    from fluemeter.contracts import Check, Context, SavedReading

_HIGH_START_PPM = const(3)
_RISE_PPM = 1.5  # in the last five minutes
_EMPTYING_S = const(1200)  # after flue gas, the cell's slow tail may last this long
_LONGEST_WAIT = const(120)
_EXTRA = const(24)  # for a late change to show where it leads


def create(context: "Context", name: str, *args: str) -> Sampling:
    test = Sampling(context, name, args)
    return test.begin(context, [_RoomStep(test, "peak")])


class _RoomStep(Step):
    """It judges the highest block, and keeps the highest of each minute. Times are counted in blocks."""

    shows = ("co_ppm",)

    def restart(self, context: "Context") -> None:
        super().restart(context)
        self.prompt = self._task = ("do.sweep" if self.test.name in ("sweep", "france") else "do.room",)
        self._lowest_ppm = self._last_ppm = 1e6
        self._limit = self.test.applied(context)[0]
        self._evidence = Evidence(self._limit)
        self._series: list[int] = []
        self.test.fields["series"] = self._series
        self._means: list[float] = []  # of each minute
        self._missed = self._gaps = self._blocks = self._waited = self._in_flue = 0

    def add(self, context: "Context", block: "SavedReading") -> "Outcome | None":
        # Before the count begins, one flush may be for flue gas from the test before.
        if context.flushes - self.flushes > (not self._blocks and context.since_flue_s() < _EMPTYING_S):
            self.recent = [block]
            return "fail", "co-over-range"
        co_ppm = block["co_ppm"]
        if co_ppm is None:
            return self._miss()
        co_ppm = block["co_ppm"] = co_ppm + context.co_in_zero_ppm()
        thin = context.place == "flue" or in_flue(block)
        if not self._blocks and (thin if block["o2_pct"] is None else in_flue(block)):
            self.prompt, self._waited = ("do.emptying",), self._waited + 1
            return ("invalid", "not-room-air") if self._waited > PATIENCE else None
        limit_ppm = self._limit.value
        if self.test.applied(context)[0].value != limit_ppm:
            self._evidence = Evidence(self._limit)
        self._evidence.add(co_ppm, co_ppm)
        beyond = self._evidence.beyond()
        if not self._blocks and not beyond and self._is_emptying(context, co_ppm):
            self.prompt, self._waited = ("do.emptying",), self._waited + 1
            self.recent = [block]
            return ("invalid", "falling") if self._waited > _LONGEST_WAIT else None
        if self._waited and not self._blocks:
            context.beep()
        self.flushes, self.prompt = context.flushes, self._task
        self._count(block, co_ppm)
        self._in_flue += thin
        left = self.test.entry.mean_s // BLOCK_S - self._blocks
        self.phase, self.left_s = "sampling", BLOCK_S * max(0, left)
        checks = self.result()[1]
        heading_ppm, self._last_ppm = co_ppm + 5 * MINUTE * (co_ppm - self._last_ppm), co_ppm
        self.has_failed = failed(checks)
        if self.has_failed:
            # Nobody should stay for the rest of a test that has found danger, or leave just before it does.
            if self._is_grave(context, checks[0]["value"]):
                over = beyond or left <= 0 or self._blocks % MINUTE == 0
            else:
                over = left <= -_EXTRA or ((beyond or left <= 0) and not self._is_grave(context, heading_ppm))
            return ("fail", None) if over else None
        if left > 0:
            return None
        means = self._means[: self._blocks // MINUTE]
        if len(means) > 5 and means[-1] > max(means[-6] + _RISE_PPM, means[-3] + _RISE_PPM / 5):
            return "fail", "room-rising"
        if self._evidence.inside():
            return "pass", "not-room-air" if self._in_flue > MINUTE else None
        if left > -_EXTRA:
            return None
        return "pass", "rising" if self._evidence.change() > 0.3 else "near-limit"

    def result(self) -> "tuple[list[SavedReading], list[Check]]":
        co_ppm = self.recent[0]["co_ppm"]
        return self.recent, [] if co_ppm is None else [check(self._limit, self.label, co_ppm)]

    def _miss(self) -> "Outcome | None":
        """A leak may pass while CO has no reading, so after too long a gap the count begins again."""
        self.prompt, self.left_s = ("do.co-gap",), None
        self._missed += 1
        self._gaps += self._blocks > 0
        if self.has_failed or self._missed > PATIENCE:
            return "invalid", "no-reading"
        if self._gaps > self.test.entry.mean_s // 75:
            self._task, self._blocks, self._gaps = ("do.again",), 0, 0
            self._series.clear()
            self._means.clear()
        return None

    def _is_emptying(self, context: "Context", co_ppm: float) -> bool:
        """Whether CO over the limit may be flue gas leaving the cell. That only ever falls."""
        self._lowest_ppm = min(self._lowest_ppm, co_ppm)
        falling = co_ppm <= 1.03 * self._lowest_ppm + 1
        return falling and self._evidence.is_over() and context.since_flue_s() < _EMPTYING_S

    def _is_grave(self, context: "Context", co_ppm: float) -> bool:
        advice = self._limit.advice
        return advice is not None and round(co_ppm) > float(context.settings[advice[1]] or 0)

    def _count(self, block: "SavedReading", co_ppm: float) -> None:
        if not self._blocks:
            self.begun, self.recent, self._waited = True, [block], 0
            if co_ppm > _HIGH_START_PPM + 0.5:
                self.test.remark("high-start")
        elif co_ppm > (self.recent[0]["co_ppm"] or 0):
            self.recent = [block]
        if self._blocks % MINUTE == 0:
            self._series.append(0)
            self._means.append(0)
        self._series[-1] = max(self._series[-1], round(co_ppm))
        self._means[-1] += co_ppm / MINUTE
        self._blocks += 1
