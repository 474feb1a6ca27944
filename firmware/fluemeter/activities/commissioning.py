"""The UK commissioning test: the air inlet, then the flue at maximum and at minimum rate."""

from fluemeter.activities.flue import FlueStep, begin
from fluemeter.activities.inlet import InletStep
from fluemeter.activities.sampling import Sampling
from fluemeter.compat import const
from fluemeter.quantities import AIR_O2_PCT

TYPE_CHECKING = False
if TYPE_CHECKING:
    from fluemeter.activities.step import Outcome
    from fluemeter.contracts import Context, RawKey, SavedReading

_USUAL_O2_PCT = const(8)  # with more, some of the air may have come in beside the probe
_RICHEST_O2_PCT = const(3)
_ALIKE_BLOCKS = const(4)
# Within so much of the maximum rate's readings, plus a share of them, the boiler has not turned down.
_ALIKE: "tuple[tuple[RawKey, float, float], ...]" = (
    ("o2_pct", 0.2, 0),
    ("co_ppm", 12, 0.1),
    ("flue_temp_c", 3, 0),
)


def create(context: "Context", name: str, *args: str) -> Sampling:
    test = Sampling(context, name, args)
    most, least = _RateStep(test, "max", ("do.max",)), _RateStep(test, "min", ("do.min",))
    least.other = most
    return begin(context, test, [InletStep(test, "inlet", ("do.inlet",)), most, least])


class _RateStep(FlueStep):
    """While it reads like `other`, it asks for OK again and does not pass."""

    other: "FlueStep | None" = None
    _alike = 0

    def add(self, context: "Context", block: "SavedReading") -> "Outcome | None":
        alike = self._is_alike(block)
        if self._alike >= _ALIKE_BLOCKS and not alike:
            self.forget()
        self._alike = self._alike + 1 if alike else 0
        outcome = super().add(context, block)
        if self._alike >= _ALIKE_BLOCKS:
            self.phase, self.prompt, self.left_s = "ready", ("do.alike",), None
        if alike and outcome and outcome[0] != "fail":
            return None  # it waits for the key as long as any step does
        return outcome

    def confirm(self) -> None:
        if self.phase == "ready":
            self.other, self._alike, self.phase, self.prompt = None, 0, "sampling", ("do.hold",)
            self.test.remark("alike")
            self.forget()

    def is_diluted(self, context: "Context", true: "SavedReading") -> bool:
        """The limit is on CO as read, which air beside the probe would lower."""
        o2_pct, settings = true["o2_pct"] or 0, context.settings
        undiluted_ppm = (true["co_ppm"] or 0) * (AIR_O2_PCT - _RICHEST_O2_PCT) / (AIR_O2_PCT - o2_pct)
        hides_co = o2_pct > _USUAL_O2_PCT and undiluted_ppm > settings["uk_co_max_ppm"]
        return hides_co or self.values.co2_pct(true) < settings["uk_co2_min_pct"]

    def _is_alike(self, block: "SavedReading") -> bool:
        if not self.other or block["o2_pct"] is None:
            return False
        for key, floor, share in _ALIKE:
            value = block[key]
            seen = [each for each in (earlier[key] for earlier in self.other.recent) if each is not None]
            if value is not None and seen:
                near = floor + share * value
                # A flue that has only grown hotter is a boiler warming up, not one turning down.
                if value < min(seen) - near or (value > max(seen) + near and key != "flue_temp_c"):
                    return False
        return True
