"""Runs the steps of a test that samples gas: the zero, the keys, missing values, and the CO cell's proof."""

from fluemeter.activities.averaging import Mean
from fluemeter.activities.evidence import BLOCK_S, PATIENCE
from fluemeter.activities.limits import failed
from fluemeter.activities.procedure import Procedure
from fluemeter.compat import const
from fluemeter.quantities import OVER_RANGE, SETTLING

TYPE_CHECKING = False
if TYPE_CHECKING:
    from fluemeter.activities.step import Outcome, Step
    from fluemeter.contracts import Check, Context, RawKey, SavedReading, Verdict

_GONE_BLOCKS = const(6)
_PROOF_MS = const(60_000)
_STEP_S = const(240)  # what a step may well take, for the zero to last


class Sampling(Procedure):
    """Phases: "waiting" for the zero; for each step "ready" (for OK), "settling", "sampling"; "done"."""

    pending = 0
    _confirmed: bool
    _block_ms: int
    _mean: Mean
    _block: "SavedReading"

    def begin(self, context: "Context", steps: "list[Step]") -> "Sampling":
        self._steps, self.steps = steps, len(steps)
        self._doubt: str | None = None  # why a pass could not be vouched for; a failure stands
        self._old_error = "restarted" in context.faults
        self._enter(context, 0)
        self._needed_s = self.steps * max(_STEP_S, self.entry.mean_s + 60)
        self._until_ms = context.now_ms + 1000 * self._needed_s
        self.update(context)
        return self

    def measure(self, context: "Context") -> None:
        while self.pending:
            self.work(context)
        if self.done:
            return
        step, now_ms = self._step, context.now_ms
        if context.state != "measuring":
            self._wait_for_zero(context)
            return
        if self.phase == "waiting":
            self._restart(context)
            self._until_ms = now_ms + 1000 * self._needed_s
        if "restarted" in context.faults and not self._old_error:
            self._doubt = "restarted"
        expiring = 1000 * context.zero_left_s() < self._until_ms - now_ms
        self.warning = self._trouble(context) or ("zero-expires" if expiring else None)
        if self._sampled_ms is not None:
            self._prove(context, self._sampled_ms)
        elif step.ready and not self._confirmed:
            self.phase, self.prompt, self.left_s = "ready", step.ready, None
        else:
            self.phase, self.prompt = step.phase, step.prompt
            left_s = step.left_s
            self.left_s = None if left_s is None else max(0, left_s - (now_ms - self._block_ms) // 1000)
            self._mean.add(context.values)
            if now_ms - self._block_ms >= 1000 * BLOCK_S:
                self._block_ms += 1000 * BLOCK_S
                self._block, self._mean, self.pending = self._mean.reading(step.label), Mean(), 2

    def work(self, context: "Context") -> None:
        """One of the `pending` parts of the work on a block, in a turn of the loop that has no reading."""
        self.pending -= 1
        if self.pending:
            self._step.prepare(context, self._block)
        else:
            self._take_block(context, self._block)

    def confirm(self, context: "Context") -> None:
        if self.done:
            return
        if self._step.ready and not self._confirmed:
            self._confirmed = True
            if self.phase != "waiting":
                self._restart(context)
        else:
            self._step.confirm()
        self.update(context)

    def take(self, context: "Context") -> None:
        if self.phase in ("waiting", "ready", "done") or self._sampled_ms is not None:
            super().take(context)
        step = self._step
        if not (step.recent or step.begun):  # nothing to judge yet: the present reading stands alone
            self._mean.add(context.values)
            self.fields["readings"].append(self._mean.reading(step.label))
        self._doubt = "taken-early"
        self.remark("taken-early")
        if step.recent and failed(self._keep_step()) and step.is_failing():
            self.finish(context, "fail")
        else:
            self._next(context)

    def _enter(self, context: "Context", at: int) -> None:
        self._step = step = self._steps[at]
        self.step, self.step_number, self.shows = step.label, at + 1, step.shows
        self._confirmed = False
        self._restart(context)

    def _restart(self, context: "Context") -> None:
        self._mean, self._block_ms, self.pending = Mean(), context.now_ms, 0
        self._sampled_ms: int | None = None
        self._gone = 0
        self._extremes: "list[SavedReading]" = []
        self._step.restart(context)

    def _wait_for_zero(self, context: "Context") -> None:
        if self._step.begun:
            self.finish(context, "invalid", "interrupted")
        elif self.phase != "waiting":
            self.phase, self.prompt, self.left_s = "waiting", ("do.zeroing",), None
            self._block_ms, self._confirmed = context.now_ms, False  # the probe has left its place
        elif context.now_ms - self._block_ms > 1000 * BLOCK_S * PATIENCE:
            self.finish(context, "invalid", context.faults[0] if context.faults else "zero-needed")

    def _trouble(self, context: "Context") -> str | None:
        """What blanks a value that this step needs, or puts it in doubt."""
        for key in self._step.keys:
            code = self._cause(context, key)
            if code:
                return code
        return None

    def _cause(self, context: "Context", key: "RawKey") -> str | None:
        if key == "co_ppm" and "co-not-fitted" in context.warnings:
            return "co-not-fitted"
        return context.fault_of(key)

    def _take_block(self, context: "Context", block: "SavedReading") -> None:
        step = self._step
        begun = step.begun
        outcome = step.add(context, block)
        if step.begun and not begun:
            self._extremes = []  # the air before the gas is of no interest
        if step.is_sample(block):
            self._keep_extremes(block)
        gone = [key for key in step.keys if context.values[key] is None]
        lost = [key for key in gone if context.status.get(key) not in (SETTLING, OVER_RANGE)]
        self._gone = self._gone + 1 if lost else 0
        if not outcome and self._gone >= _GONE_BLOCKS and not step.may_fail(context):
            outcome = "invalid", "no-reading"
        if outcome and outcome[0] == "invalid":
            cause = self._cause(context, (lost or gone)[0]) or "no-reading" if gone else None
            self.finish(context, "invalid", cause or outcome[1])
        elif outcome:
            self._end_step(context, outcome)

    def _keep_extremes(self, block: "SavedReading") -> None:
        """The blocks with the lowest and the highest of the step's first value, and the last."""
        key = self._step.keys[0]
        value = block[key]
        lowest, highest, last = self._extremes or (block, block, block)
        if value is not None or last[key] is None:
            low, high = lowest[key], highest[key]
            self._extremes = [
                block if value is None or low is None or value < low else lowest,
                block if value is None or high is None or value > high else highest,
                block,
            ]

    def _keep_step(self) -> "list[Check]":
        readings, checks = self._step.result()
        self.fields["readings"] += readings
        self.checks += checks
        return checks

    def _end_step(self, context: "Context", outcome: "Outcome") -> None:
        self._keep_step()
        if outcome[0] == "fail":
            # A failed step ends the test: it must be put right first, and no later fault may hide it.
            self.finish(context, "fail", outcome[1])
        else:
            self._doubt = self._doubt or self._trouble(context) or outcome[1]
            self._sampled_ms = context.now_ms
            self._prove(context, context.now_ms)

    def _prove(self, context: "Context", sampled_ms: int) -> None:
        """A CO cell that is not there looks like clean gas, so it must answer a test after the sample."""
        proof = context.co_proof(sampled_ms) if self._step.keys[0] == "co_ppm" else "proved"
        if proof == "proved":
            self._next(context)
        elif proof == "unproved" or context.now_ms - sampled_ms > _PROOF_MS:
            self.finish(context, "invalid", context.fault_of("co_ppm") or "co-unproved")
        else:
            self.prompt, self.left_s = ("do.proving",), None

    def _next(self, context: "Context") -> None:
        if self.step_number < self.steps:
            self._enter(context, self.step_number)
            context.beep()
        elif self._doubt:
            self.finish(context, "invalid", self._doubt)
        else:
            if self._step.keys[0] == "co_ppm" and context.health()["co"]["overdue"] is None:
                self.remark("age-unknown")
            self.conclude(context)

    def finish(self, context: "Context", verdict: "Verdict | None", reason: str | None = None) -> None:
        step = self._step
        flushed = step.keys[0] == "co_ppm" and context.flushes > step.flushes
        if verdict == "invalid" and step.has_failed:
            self._keep_step()
            verdict, reason = "fail", None
        elif verdict == "invalid":
            if flushed:
                self.remark("spike-over-range")
                reason = "co-over-range" if reason in ("burner-off", "no-flue-gas") else reason
            # The parts of a mean make way, as the first release's reports take six readings at most.
            self.fields["readings"] = [
                each for each in self.fields["readings"] if not each["label"].isdigit()
            ]
            for label, block in zip(("lowest", "highest", "last"), self._extremes):
                block = block.copy()
                block["label"] = label
                if flushed and label == "highest":
                    block["co_ppm"] = None
                self.fields["readings"].append(block)
        # The result's screen needs the heap that the evidence took.
        self._steps, self._extremes, self.pending = [], [], 0
        self._step = None  # type: ignore[assignment]  # after `del`, MicroPython would still keep it
        super().finish(context, verdict, reason)
