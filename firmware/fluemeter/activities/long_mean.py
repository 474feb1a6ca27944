"""The 15-minute mean of a restless fire. With a solid fuel its CO is judged, as Germany does it."""

from fluemeter.activities.averaging import Mean
from fluemeter.activities.evidence import BLOCK_S, MINUTE, PATIENCE
from fluemeter.activities.limits import check, failed
from fluemeter.activities.sampling import Sampling
from fluemeter.activities.step import Step
from fluemeter.calc.analyser import MAX_O2_PCT
from fluemeter.instrument.place import in_flue
from fluemeter.quantities import AIR_O2_PCT

TYPE_CHECKING = False
if TYPE_CHECKING:
    from fluemeter.activities.step import Outcome
    from fluemeter.contracts import Check, Context, SavedReading


def create(context: "Context", name: str, *args: str) -> Sampling:
    test = Sampling(context, name, args)
    test.uses_fuel = True
    return test.begin(context, [_MeanStep(test, "mean")])


class _MeanStep(Step):
    """Only the time with flue gas counts.

    A flush hides the highest CO. As the fire is lit, it starts the mean again; later, it rules out a pass.
    """

    keys = ("co_ppm", "o2_pct")

    def restart(self, context: "Context") -> None:
        super().restart(context)
        self.prompt = ("do.flue",)
        self._context = context
        self._mean = Mean()
        self._doubt: str | None = None
        self._idle = self._lead = 0

    def add(self, context: "Context", block: "SavedReading") -> "Outcome | None":
        if context.flushes - self.flushes > 1:
            self.recent = [block]
            return "fail", "co-over-range"
        if "co-over-range" in context.faults:
            self.test.remark("spike-over-range")
            if self._mean.count < 2 * MINUTE:
                self._mean, self._lead, self.recent = Mean(), 0, []
            else:
                self._doubt = "co-over-range"
        if (
            not (in_flue(block) or context.place == "flue")
            or block["co_ppm"] is None
            or block["o2_pct"] is None
        ):
            self._idle += 1
            self.phase, self.left_s = "settling", None
            self.prompt = ("do.flushing" if "co-over-range" in context.faults else "do.flue",)
            return (
                ("invalid", "burner-off" if self.begun else "no-flue-gas") if self._idle > PATIENCE else None
            )
        self.begun, self.prompt, self._idle = True, ("do.hold",), 0
        self._lead += 1
        if self._lead * BLOCK_S < min(BLOCK_S * MINUTE, context.response_s("co")):
            return None
        self._mean.add(block)
        self.recent = [self._mean.reading(self.label)]
        self.phase, self.left_s = "sampling", self.test.entry.mean_s - BLOCK_S * self._mean.count
        if self.left_s > 0:
            return None
        if failed(self.result()[1]):
            return "fail", None
        return "pass", self._doubt if in_flue(self.recent[0]) else "diluted"

    def is_failing(self) -> bool:
        return self._mean.count > 0

    def result(self) -> "tuple[list[SavedReading], list[Check]]":
        """The mean CO is corrected by the mean O2, and the sensors' ± is taken off."""
        context, fuel = self._context, self._context.analyser.fuel
        co_ppm, o2_pct = self.recent[0]["co_ppm"], self.recent[0]["o2_pct"]
        if co_ppm is None or o2_pct is None or o2_pct > MAX_O2_PCT:
            return self.recent, []
        # The limit is for the fuel's own reference O2, whatever the display is set to.
        ref_pct = fuel.o2_ref_pct if fuel.state == "solid" else context.analyser.o2_ref_pct
        mg_m3 = co_ppm * fuel.co_per_ppm[0] * (21 - ref_pct) / (21 - o2_pct)
        self.test.fields["o2_ref_pct"] = ref_pct
        self.test.results.update(o2_pct=o2_pct, co_ppm=co_ppm, o2_ref_pct=ref_pct, co_mg_m3=mg_m3)
        share = (max(0.05, 20 / max(20, co_ppm)) ** 2 + (0.3 / (AIR_O2_PCT - o2_pct)) ** 2) ** 0.5
        allowance = -mg_m3 * min(1, share)
        return self.recent, [
            check(limit, self.label, mg_m3, allowance) for limit in self.test.applied(context)
        ]
