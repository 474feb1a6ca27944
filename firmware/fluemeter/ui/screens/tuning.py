"""The tuning assistant: its advice and bar, its plot and its settings; at the end, before and after."""

from fluemeter.quantities import AIR_O2_PCT
from fluemeter.text import t
from fluemeter.ui.keys import OK
from fluemeter.ui.readout import digits, live
from fluemeter.ui.screens.activity import ActivityScreen
from fluemeter.ui.screens.plot import headline
from fluemeter.ui.screens.tuning_curve import draw_curve

TYPE_CHECKING = False
if TYPE_CHECKING:
    from fluemeter.activities.tuning import Tuning, TuningStatus
    from fluemeter.ui.canvas import Canvas
    from fluemeter.ui.shell import Ui

_BAR_PIXELS_PCT = 70  # for each percent of O2
# The waits that follow a turn, through which the bar stays.
_WITH_BAR = ("tune.hold", "tune.nearly", "tune.let-settle")


def create(ui: "Ui", activity: "Tuning") -> ActivityScreen:
    return _Tuning(ui, activity)


def _percent(percent: float | None) -> str:
    return "--" if percent is None else digits(percent, 1) + " %"


def _with_estimate(reading: float, estimate: float | None, decimals: int, least: float, unit: str) -> str:
    """A reading; and in place of its unit, where it is heading, if that is at least `least` away."""
    is_there = estimate is None or abs(estimate - reading) < least
    return digits(reading, decimals) + (unit if is_there else " ≈" + digits(estimate or 0, decimals))


def _draw_bar(canvas: "Canvas", beyond_pct: float) -> None:
    """It reaches from the mark in the middle to the present O2: to the right, there is air to spare."""
    frame, reach = canvas.frame, max(-63, min(63, round(beyond_pct * _BAR_PIXELS_PCT)))
    frame.rect(0, 39, 128, 5, 1)
    frame.fill_rect(64 + min(0, reach), 39, abs(reach), 5, 1)
    frame.fill_rect(63, 37, 2, 9, 1)


class _Tuning(ActivityScreen):
    """Its pages are the advice, the plot, the settings and, for oil, the smoke number."""

    def __init__(self, ui: "Ui", activity: "Tuning") -> None:
        super().__init__(ui, activity)
        self._tuning = activity
        self._mark_pct: float | None = None  # the O2 last asked for

    def key(self, key: int) -> None:
        if key != OK or self.page < 2 or self.activity.done:
            super().key(key)
        elif self.page == 2:
            self.ui.open("edit", "tune_margin_o2_pct")
        else:
            self.ui.open("number", t("tune.smoke-number"), 1, "", (0, 9, 1), self._tuning.take_smoke_number)

    def draw_running(self, canvas: "Canvas", status: "TuningStatus") -> None:
        self.page %= 4 if status["smoke_test"] else 3
        advice, reason = t("advice." + status["advice"]), status["prompt"][0]
        ok = "tune.finish"
        if "co-over-range" in self.instrument.faults or reason == "tune.leak":
            ok = "tune.resume"
        elif status["rate"] == "max" or reason == "tune.to-minimum":
            ok = "key.next"
        if self.page == 0:
            self._draw_advice(canvas, status, advice)
            canvas.hints(t(ok), t("key.stop"), t("tune.plot"))
        elif self.page == 1:
            o2_pct = self.instrument.values["o2_pct"]
            canvas.title(advice, "O₂ " + _percent(o2_pct))
            draw_curve(canvas, status, o2_pct)
            canvas.hints(t(ok), t("key.stop"), t("key.more"))
        elif self.page == 2:
            canvas.title(advice)
            self._draw_setup(canvas, status)
            canvas.hints(t("key.change"), t("key.stop"), t("key.more"))
        else:
            canvas.title(advice)
            canvas.paragraph(t("tune.ask-smoke"))
            canvas.hints(t("tune.enter"), t("key.stop"), t("key.more"))

    def draw_result(self, canvas: "Canvas", status: "TuningStatus") -> str:
        before, after, saved_pct = status["before"] or [], status["after"] or [], status["fuel_saved_pct"]
        if self.page % 2:
            canvas.title(t("tune.target"), _percent(status["target_o2_pct"]) + " O₂")
            draw_curve(canvas, status, after[0])
            return t("key.more")
        canvas.title(t("tune.before-after"), t("tune.rate.max") if status["rate"] else "")
        rows = (
            ("O₂ %", 1),
            (t("short.co_air_free_ppm") + " ppm", 0),
            (t("short.efficiency_%s_pct" % status["basis"]) + " %", 1),
        )
        for index, (label, decimals) in enumerate(rows):
            pair = (before[index], after[index])
            canvas.row(
                index, label, "→".join("--" if each is None else digits(each, decimals) for each in pair)
            )
        if status["advice"] == "check":
            canvas.banner(t(*status["prompt"]), 43)
            return t("tune.plot")
        is_extra = saved_pct is not None and saved_pct <= -0.05
        canvas.row(3, t("tune.extra" if is_extra else "tune.saved"), _percent(saved_pct and abs(saved_pct)))
        if status["smoke_test"]:
            canvas.banner(t(*status["prompt"]), 47)
        return t("tune.plot")

    def _draw_advice(self, canvas: "Canvas", status: "TuningStatus", advice: str) -> None:
        word, prompt, now_pct = status["advice"], status["prompt"], status["aligned_o2_pct"]
        if word == "check" or (word == "wait" and prompt[0] not in _WITH_BAR):
            self._mark_pct = None
        elif word != "wait":
            self._mark_pct = status["aim_o2_pct"] or status["target_o2_pct"]
        title = t("tune.rate." + status["rate"] if status["rate"] else "tune.title")
        headline(canvas, advice, 11)
        if self._mark_pct is None or now_pct is None:
            canvas.title(title)
            canvas.paragraph(t(*prompt), 2, 2)
        else:
            gas, mark_pct = self._as_band(self._mark_pct)
            canvas.title(title, "→ " + gas + _percent(mark_pct))
            canvas.paragraph(t("tune.at-mark") if prompt[0] == "tune.hold" else t(*prompt), 2, 1)
            _draw_bar(canvas, now_pct - self._mark_pct)
        self._draw_gases(canvas)

    def _draw_gases(self, canvas: "Canvas") -> None:
        values, left, right = self.instrument.values, "O₂ --", "CO --"
        o2_pct, heading_pct, co_ppm = values["o2_pct"], values["o2_estimate_pct"], values["co_ppm"]
        if o2_pct is not None:
            gas, percent = self._as_band(o2_pct)
            left = gas + _with_estimate(percent, heading_pct and self._as_band(heading_pct)[1], 1, 0.12, " %")
        if co_ppm is not None:
            right = "CO " + _with_estimate(co_ppm, values["co_estimate_ppm"], 0, 8 + 0.1 * co_ppm, " ppm")
        canvas.row(4, left, right)

    def _as_band(self, o2_pct: float) -> tuple[str, float]:
        """An O2 as the gas of the maker's band, with that gas's name."""
        values = self.instrument.values
        if self.instrument.settings["band_gas"] != "co2" or not values["co2_pct"]:
            return "O₂ ", o2_pct
        return "CO₂ ", values["co2_pct"] * (AIR_O2_PCT - o2_pct) / (AIR_O2_PCT - (values["o2_pct"] or 0))

    def _draw_setup(self, canvas: "Canvas", status: "TuningStatus") -> None:
        settings, band = self.instrument.settings, status["band_o2_pct"]
        canvas.row(0, t("tune.knee"), _percent(status["knee_o2_pct"]))
        canvas.row(1, t("set.tune_margin_o2_pct"), _percent(settings["tune_margin_o2_pct"]))
        canvas.row(2, t("tune.band"), digits(band[0], 1) + "-" + _percent(band[1]) if band else "--")
        canvas.row(3, t("tune.target") + " O₂", _percent(status["target_o2_pct"]))
        canvas.row(4, t("short.co_air_free_ppm"), live(self.instrument, "co_air_free_ppm"))
