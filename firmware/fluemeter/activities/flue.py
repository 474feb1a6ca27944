"""A step in the flue, judged by the evidence; and the tests that are one such step."""

from fluemeter.activities.evidence import BLOCK_S, MINUTE, PATIENCE, Evidence
from fluemeter.activities.flue_values import FlueValues, is_cold
from fluemeter.activities.limits import failed
from fluemeter.activities.sampling import Sampling
from fluemeter.activities.step import Step, undo_lag
from fluemeter.calc.analyser import MAX_O2_PCT
from fluemeter.compat import const
from fluemeter.quantities import AIR_O2_PCT, OVER_RANGE, SETTLING

TYPE_CHECKING = False
if TYPE_CHECKING:
    from fluemeter.activities.step import Outcome
    from fluemeter.contracts import Check, Context, SavedReading, Verdict

_RECENT = const(6)
_DILUTED = const(30)
_LONGEST = const(120)


def create(context: "Context", name: str, *args: str) -> Sampling:
    test = Sampling(context, name, args)
    entry = test.entry
    return begin(context, test, [FlueStep(test, "flue" if entry.mean_s * entry.readings <= 10 else "mean")])


def begin(context: "Context", test: Sampling, steps: "list[Step]") -> Sampling:
    test.uses_fuel = True
    values = FlueValues(context, test)
    for step in steps:
        if isinstance(step, FlueStep):
            step.values = values
    test.begin(context, steps)
    if not test.done and not values.has_formula():
        test.finish(context, "invalid", "no-formula")
    return test


class FlueStep(Step):
    """Times are counted in blocks."""

    values: FlueValues

    def restart(self, context: "Context") -> None:
        super().restart(context)
        self.prompt = ("do.flue",)
        self._before: "SavedReading | None" = None
        self._o2_pct: float | None = None
        self._idle = self._burn = self._burns = self._diluted = self._undiluted = 0
        self._highest_ppm = 0.0
        self._was_over = False
        self.values.refresh(context)
        self.forget()

    def forget(self) -> None:
        """Begin the evidence anew."""
        self.keys, self._age = self.values.keys, 0
        self._evidence = [Evidence(limit) for limit in self.values.limits]
        self._fed: list[Evidence] = []

    def prepare(self, context: "Context", block: "SavedReading") -> None:
        values = self.values
        if values.refresh(context) or "co-over-range" in context.faults:
            self.forget()
        values.watch_probe(context)
        self._true, self._before = undo_lag(context, self._before, block), block
        self._read = values.judged(block)
        self._unlagged = values.judged(self._true, allowing=False)

    def add(self, context: "Context", block: "SavedReading") -> "Outcome | None":
        flushes = context.flushes - self.flushes
        if flushes > 1:
            self.recent, self.test.fields["steady"] = [block], False
            return "fail", "co-over-range"
        true = self._true
        self._age += self.begun
        self._idle += 1
        if self._follow_burner(true["o2_pct"], block["o2_pct"] is None):
            self._feed(context, block, true)
        self._show(context)
        fed, sample = self._fed, self.test.entry.mean_s * self.test.entry.readings // BLOCK_S
        if any(each.beyond() for each in fed) and failed(self.result()[1]):
            return self._decided(context, "fail")
        # The value on record must be near the truth too, unless the burner never stays still for that.
        read_ppm, true_ppm = block["co_ppm"] or 0, true["co_ppm"] or 0
        caught_up = abs(true_ppm - read_ppm) <= max(10, 0.04 * true_ppm) or self._age > 2 * MINUTE
        if (
            caught_up
            and self._undiluted >= MINUTE
            and len(self.recent) >= max(4, sample)
            and all(each in fed and each.inside() for each in self._evidence)
        ):
            checks = self.result()[1]
            if len(checks) == len(fed) and not failed(checks):
                if "air_temp_c" in self.keys and is_cold(self.recent[-1]):
                    self.test.remark("cold-flue")
                if flushes:
                    self.test.remark("spike-over-range")
                elif self._was_over:
                    self.test.remark("spike")
                    self.test.results["spike_ppm"] = round(self._highest_ppm)
                return self._decided(
                    context, "pass", "implausible" if "implausible" in context.warnings else None
                )
        if not self._burn:
            self.recent, self._fed = [], []
        reason = self._given_up(context)
        return ("invalid", reason) if reason else None

    def result(self) -> "tuple[list[SavedReading], list[Check]]":
        return self.values.result(self.recent, self.label)

    def is_sample(self, block: "SavedReading") -> bool:
        """Once the burner stops, CO trails O2, and what derives from the two is false."""
        return not self.begun or (bool(self.recent) and self.recent[-1] is block)

    def is_failing(self) -> bool:
        return any(each.is_over() for each in self._fed)

    def may_fail(self, context: "Context") -> bool:
        if context.values["co_ppm"] is None:
            if context.status.get("co_ppm") in (OVER_RANGE, SETTLING):
                return True
        elif not self.begun and context.place != "flue":
            return True  # the gas has yet to come
        left = any(value is not None for value, _ in self._read)
        return left and not (self._fed and all(each.inside() for each in self._fed))

    def _follow_burner(self, o2_pct: float | None, unknown: bool) -> bool:
        """Whether this block is of a burn, and not of air or of the change from one to the other."""
        last_pct, self._o2_pct = self._o2_pct, o2_pct
        if o2_pct is None or last_pct is None:
            self._fed = []
            return unknown  # without O2, CO as read can still fail
        if o2_pct > MAX_O2_PCT:
            if self._burn:
                for each in self._evidence:
                    each.end_burn(self._burn if self._burn < 3 * MINUTE else 1)
                self.recent, self._burn, self._burns = self.recent[:-1], 0, self._burns + 1
            return False
        moved = (o2_pct - last_pct) / (AIR_O2_PCT - o2_pct)
        return moved < 0.2 and (self._burn > 0 or moved > -0.2)

    def _feed(self, context: "Context", block: "SavedReading", true: "SavedReading") -> None:
        values = self.values
        self._fed = []
        for each, (value, allowance), (true_value, _) in zip(self._evidence, self._read, self._unlagged):
            if value is not None and true_value is not None:
                each.add(value + allowance, true_value + allowance)
                each.doubt = values.doubt(context, each.limit, block)
                self._fed.append(each)
                self._was_over |= each.limit.key.startswith("co") and self._age < MINUTE and each.is_over()
        self._highest_ppm = max(self._highest_ppm, block["co_ppm"] or 0)
        self.recent = self.recent[1 - _RECENT :] + [block]
        self._burn += 1
        if block["o2_pct"] is not None:
            if len(self._fed) == len(self._evidence):
                self._idle = 0
            self.begun = True
            diluted = self.is_diluted(context, true)
            self._diluted, self._undiluted = (self._diluted + 1, 0) if diluted else (0, self._undiluted + 1)
        else:
            self.begun |= self.is_failing()
            self._undiluted = 0

    def is_diluted(self, context: "Context", true: "SavedReading") -> bool:
        """Whether there is too much air in the sample for this rule to pass it."""
        return self.values.is_diluted(context, true)

    def _show(self, context: "Context") -> None:
        left = MINUTE - min(len(each) for each in self._evidence)
        self.phase, self.left_s = "settling", None
        if "co-over-range" in context.faults:
            prompt = "do.flushing"
        elif not self._burn:
            prompt = "do.next-burn" if self._burns else "do.flue"
        elif self._idle > 3:
            prompt = "do.missing"
        elif self._diluted > 2:
            prompt = "do.diluted"
        else:
            self.phase, self.left_s = "sampling", BLOCK_S * left if left > 0 else None
            prompt = "do.over" if self.is_failing() else "do.hold"
            if prompt == "do.hold" and self._age > MINUTE + 2 and left <= 0:
                prompt = "do.watching"
        self.prompt = (prompt,)

    def _decided(self, context: "Context", verdict: "Verdict", reason: str | None = None) -> "Outcome":
        if self._burns or not self.values.is_steady(context, self.recent):
            self.test.fields["steady"] = False
        self.forget()
        return verdict, reason

    def _given_up(self, context: "Context") -> str | None:
        """The reason, once more waiting is no use."""
        evidence = self._evidence
        over = self.is_failing()
        if self._idle > PATIENCE:
            return "no-reading" if self._burn else "burner-off" if self._burns else "no-flue-gas"
        if self._diluted > (PATIENCE if over else _DILUTED):
            return "diluted"
        if self._age < PATIENCE:
            return None
        changes = [each.change() for each in evidence]
        hopeful = over or any(len(each) < 4 * MINUTE for each in evidence) or max(map(abs, changes)) > 0.1
        if hopeful and self._age < _LONGEST:
            return None
        if self._diluted:
            return "diluted"
        if self._burns > 1:
            return "cycling"
        if max(changes) > 0.1:
            return "rising"
        return "near-limit" if self.values.is_steady(context, self.recent) else "not-steady"
