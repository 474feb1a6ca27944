"""Where a burner may be taken and where it should end: from its kind, its fuel, its band and its curve."""

from fluemeter.quantities import AIR_O2_PCT

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Literal

    from fluemeter.activities.knee import Curve
    from fluemeter.contracts import Context

    Word = Literal["wait", "more-air", "less-air", "on-target", "check"]
    Advice = tuple[Word, str, float | None]  # with the key of its reason, and the O2 to turn to

# On the steepest knees, CO goes from its baseline to the alarm within 0.35 % O2.
STEP_PCT = 0.21
LEAN_STEP_PCT = 0.4
OIL_LEAST_O2_PCT = 3.5
_LEAST_O2_PCT = 1.0
_LEAST_MARGIN_PCT = 0.5
_FLOOR_GAP_PCT = 0.25  # the advice keeps this far above the least O2, as a hand overshoots
_NEAR_PCT = 0.15
_BRACKET_PCT = 0.5
_CLEAN_PPM = 50  # so little CO that a burner is not far past its knee, whatever its baseline
_HIGH_PPM = 200


class Plan:
    """`advise` sets `knee_pct` and `target_pct`, where the curve allows."""

    def __init__(self, context: "Context") -> None:
        fuel = context.analyser.fuel
        self.is_oil, self.is_solid = fuel.state == "liquid", fuel.state == "solid"
        self.knee_pct: float | None = None
        self.target_pct: float | None = None
        self.band: tuple[float, float] | None = None
        self._clean_pct = self._sooty_pct = 0.0  # the least O2 by a good smoke number, and by a bad one
        self.least_pct = _LEAST_O2_PCT
        self.high_ppm = self._alarm_ppm = _HIGH_PPM
        # Above this much O2, a burner that makes CO more likely has too much air than too little.
        self.ample_pct = 11.0 if self.is_solid else 5.5
        self._margin_pct = 1.0
        self._is_premix = False

    def prepare(self, context: "Context", at_minimum: bool) -> str | None:
        """Take in the settings. Returns the key of the reason if they do not allow any advice."""
        settings, values = context.settings, context.values
        self._margin_pct, self._is_premix = settings["tune_margin_o2_pct"], settings["burner"] == "premix"
        # A solid fuel's baseline alone can be above the level that is high for gas and oil.
        self._alarm_ppm = alarm_ppm = settings["co_alarm_ppm"]
        self.high_ppm = alarm_ppm * 3 // 4 if self.is_solid else min(_HIGH_PPM, alarm_ppm)
        self.band = _band_o2_pct(context, at_minimum)
        usual_pct = OIL_LEAST_O2_PCT if self.is_oil and not self.band else _LEAST_O2_PCT
        self.least_pct = max(self._clean_pct or usual_pct, self._sooty_pct)
        if settings["band_gas"] != "none":
            return None if self.band else "tune.bad-band"
        if not context.analyser.fuel.carbon_mol_kg:
            return "tune.no-carbon"
        if settings["burner"] in ("premix", "atmospheric"):
            return "tune.needs-band"
        if settings["burner"] == "unknown" and values["condensing"] and not (self.is_oil or self.is_solid):
            return "tune.maybe-premix"
        return None

    def take_smoke_number(self, number: int, o2_pct: float) -> None:
        """0 allows less O2 than that, and 1 no less. More only ever raises the limit."""
        if number > 1:
            self._sooty_pct = max(self._sooty_pct, o2_pct + 0.5)
        else:
            self._clean_pct = max(2.0, o2_pct - (_FLOOR_GAP_PCT if number else 1.5))

    def trial_pct(self, curve: "Curve") -> float:
        """The step while CO is high and nothing shows which way is down; else 0.

        Under the alarm level it is the least that a hand can do, so that the wrong way does not cross it.
        """
        if curve.rich or curve.lean or curve.base_ppm < min(self.high_ppm, self._alarm_ppm / 2):
            return 0
        return 0.1 if curve.base_ppm < 1.1 * self._alarm_ppm else STEP_PCT

    def advise(self, curve: "Curve", o2_pct: float, was_on_target: bool) -> "Advice":
        """For a screw that is held at `o2_pct`, a point of the curve."""
        advice = self._advise(curve, o2_pct, was_on_target)
        # Even a burner that cannot be tuned is not left on a climb.
        best_pct = min(curve.high_pct, curve.low_pct + _LEAST_MARGIN_PCT)
        if advice[0] == "check" and curve.rich and o2_pct < max(curve.low_pct, best_pct - 0.2):
            return self._towards(curve, o2_pct, best_pct, "tune.climbs")
        if advice[0] == "check" and o2_pct > curve.high_pct:
            return self._towards(curve, o2_pct, best_pct, "tune.lifting")
        return advice

    def _advise(self, curve: "Curve", o2_pct: float, was_on_target: bool) -> "Advice":
        self.knee_pct = self.target_pct = None
        low_pct, high_pct, band = curve.low_pct, curve.high_pct, self.band
        width_pct, is_high = high_pct - low_pct, curve.base_ppm > self.high_ppm
        if is_high and (width_pct > 0.5 or (curve.rich and curve.lean)):
            return "check", "tune.no-cure", None
        # Points close together may all lie on a climb. Which way is down is tried before anything else.
        is_clean = curve.base_ppm <= (self.high_ppm if self._is_premix else _CLEAN_PPM)
        if (is_high or (width_pct < 0.3 and (curve.rich or not is_clean))) and not curve.lean:
            if curve.rich or o2_pct < self.ample_pct + (1.5 if curve.base_ppm > 2 * self.high_ppm else 0):
                step_pct = LEAN_STEP_PCT if curve.rich else self.trial_pct(curve) or 0.35
                why = "tune.co-high" if is_high else "tune.climbs" if curve.rich else "tune.search"
                return self._towards(curve, o2_pct, high_pct + step_pct, why)
        if band and not is_high:
            return self._to_band(curve, o2_pct, band, was_on_target)
        floor_pct = max(self.least_pct + _FLOOR_GAP_PCT, band[0] if band else 0)
        if curve.rich is None and low_pct > floor_pct + 0.12:
            why = "tune.lifting" if curve.lean else "tune.co-high" if is_high else "tune.search"
            return self._towards(curve, o2_pct, floor_pct, why)
        if is_high:
            return "check", "tune.no-cure", None
        if curve.rich is None:
            # The knee is somewhere below what may be tried, so some of the margin is there already.
            spare_pct = _LEAST_MARGIN_PCT if self.is_oil else 0
            target_pct = max(low_pct, floor_pct) + max(_LEAST_MARGIN_PCT, self._margin_pct - spare_pct)
        elif low_pct - curve.rich.o2_pct > _BRACKET_PCT and low_pct > floor_pct + STEP_PCT:
            return self._towards(curve, o2_pct, max(floor_pct, low_pct - STEP_PCT), "tune.search")
        else:
            self.knee_pct = knee_pct = curve.knee_pct() or 0.0
            target_pct = max(knee_pct + self._margin_pct, floor_pct + STEP_PCT)
        if curve.ends_lean() and target_pct > high_pct - _NEAR_PCT:
            target_pct = high_pct - _NEAR_PCT
            if target_pct < max(floor_pct, (self.knee_pct or 0) + _LEAST_MARGIN_PCT):
                return "check", "tune.no-room", None
        near_pct = _NEAR_PCT if self._margin_pct < 0.8 else 0.2
        return self._to_target(curve, o2_pct, target_pct, near_pct, was_on_target)

    def _to_band(self, curve: "Curve", o2_pct: float, band: tuple[float, float], was_on: bool) -> "Advice":
        """The middle of the band, or of the part of it in which CO is level. The knee is not looked for."""
        low_pct, high_pct = band
        if self._clean_pct or self._sooty_pct:
            low_pct = max(low_pct, self.least_pct + _FLOOR_GAP_PCT)
            if low_pct > high_pct + 0.1:
                return "check", "tune.smoke-at-band", None
        self.knee_pct = knee_pct = curve.knee_pct()
        if curve.ends_lean():
            high_pct = min(high_pct, curve.high_pct)
        if knee_pct is not None and knee_pct + _LEAST_MARGIN_PCT <= high_pct:
            low_pct = max(low_pct, min(knee_pct + self._margin_pct, high_pct - 2 * _NEAR_PCT))
        elif knee_pct is not None or (curve.ends_lean() and high_pct < low_pct):
            return "check", "tune.climbs-at-band", None
        # The O2 cell has an error of its own, so the band's edges are not good enough.
        near_pct = max(0.1, (high_pct - low_pct) / 2 - 0.3)
        return self._to_target(curve, o2_pct, (low_pct + high_pct) / 2, near_pct, was_on)

    def _to_target(
        self, curve: "Curve", o2_pct: float, target_pct: float, near_pct: float, was_on: bool
    ) -> "Advice":
        self.target_pct = target_pct
        is_level = curve.low_pct <= o2_pct <= curve.high_pct
        if is_level and abs(o2_pct - target_pct) <= near_pct + (0.07 if was_on else 0):
            return "on-target", "tune.lock", None
        why = "tune.to-band" if self.band else "tune.to-target"
        if not is_level:
            why = "tune.climbs" if o2_pct < curve.low_pct else "tune.lifting"
        return self._towards(curve, o2_pct, target_pct, why)

    def _towards(self, curve: "Curve", o2_pct: float, goal_pct: float, why: str) -> "Advice":
        """A turn may cross most of the known ground, as a hand overshoots; the rest only in small steps."""
        if goal_pct > o2_pct:
            return "more-air", why, min(goal_pct, max(o2_pct, curve.high_pct) + LEAN_STEP_PCT)
        is_far = o2_pct > self.ample_pct + 2.5 and not curve.rich
        step_pct = self.trial_pct(curve) or (2 * STEP_PCT if is_far else STEP_PCT)
        if curve.may_be_climbing():
            step_pct = 0.6 * STEP_PCT
        known_pct = o2_pct - curve.low_pct
        return (
            "less-air",
            why,
            max(goal_pct, o2_pct - max(step_pct, min(known_pct, 0.2 + 0.6 * known_pct, 1))),
        )


def _band_o2_pct(context: "Context", at_minimum: bool) -> tuple[float, float] | None:
    """The maker's band in O2; None if there is none, or if this fuel cannot reach it."""
    settings, values = context.settings, context.values
    ends = [settings["band_low_pct"], settings["band_high_pct"]]
    if at_minimum:
        ends = [settings["band_min_low_pct"] or ends[0], settings["band_min_high_pct"] or ends[1]]
    if settings["band_gas"] == "none":
        return None
    if settings["band_gas"] == "co2":
        o2_pct, co2_pct = values["o2_pct"], values["co2_pct"]
        if o2_pct is None or not co2_pct:
            return None
        # From the CO2 on display, so that the band means what the method shows.
        ends = [AIR_O2_PCT - end * (AIR_O2_PCT - o2_pct) / co2_pct for end in ends]
    low_pct, high_pct = sorted(ends)
    return None if low_pct < 0.4 or high_pct > 18 else (low_pct, high_pct)
