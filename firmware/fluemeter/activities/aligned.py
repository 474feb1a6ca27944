"""O2, CO and NO as they were at the probe a few seconds ago, all at the same moment.

The cells lag by different amounts, so their readings do not belong together after the gas has changed. A
cell with one time constant reads y when the gas is y + τ·dy/dt. That sum is noisy, so it is smoothed, in
the same way for every gas. Unlike the estimate of a single step, this holds while the gas keeps moving.
"""

from fluemeter.calc.analyser import MAX_O2_PCT
from fluemeter.compat import const
from fluemeter.quantities import AIR_O2_PCT

TYPE_CHECKING = False
if TYPE_CHECKING:
    from fluemeter.contracts import Cell, Context

_QUICK_S, _SMOOTH_S = 1.2, 2.0  # each result is twice this late
_WARM_UP_MS = const(8000)
_HOLD_MS = const(4000)
_MOVED_PCT = 0.14
_MOVING_PCT = 0.09
_UNLEARNT_T90_S = const(75)


class Unlagged:
    """One gas with its cell's lag taken out. `value` is None while the cell has no reading."""

    def __init__(self, cell: "Cell", smoothing_s: float) -> None:
        self.value: float | None = None
        self.to_go = 0.0  # how far the reading still has to move
        self._cell: Cell = cell
        self._smoothing_s = smoothing_s
        self._once = self._twice = 0.0

    def update(self, context: "Context", reading: float | None, seconds: float) -> None:
        if reading is None:
            self.value = None
            return
        if self.value is None:
            self._once = self._twice = reading
        share = seconds / (self._smoothing_s + seconds)
        self._once += (reading - self._once) * share
        self._twice += (self._once - self._twice) * share
        slope = (self._once - self._twice) / self._smoothing_s
        self.value = self._twice + slope * context.response_s(self._cell) / 2.4
        self.to_go = self.value - reading

    def doubt(self, context: "Context") -> float:
        """A learnt response time is good to a tenth or so. A slow cell's stands in for an unknown one."""
        return abs(self.to_go) * (0.15 if context.response_s(self._cell) < _UNLEARNT_T90_S else 0.75)


class Aligned:
    """`o2_pct` and air-free `co_ppm` and `no_ppm`; and whether the air screw is being left alone."""

    def __init__(self, now_ms: int) -> None:
        self.o2_pct = self.quick_o2_pct = AIR_O2_PCT
        self.co_ppm: float | None = None
        self.no_ppm: float | None = None
        self.co_doubt_ppm = self.no_doubt_ppm = 0.0
        self.co_is_falling = False
        self.holds = 0  # counts the settings of the screw
        self.is_held = False  # O2 has stood for long enough that `co_ppm` belongs to it
        self.has_arrived = False  # the readings themselves are there too
        self._quick, self._o2 = Unlagged("o2", _QUICK_S), Unlagged("o2", _SMOOTH_S)
        self._co, self._no = Unlagged("co", _SMOOTH_S), Unlagged("no", _SMOOTH_S)
        self._last_ms = self._gap_ms = self._moved_ms = now_ms
        self._held_pct = AIR_O2_PCT

    def update(self, context: "Context") -> None:
        values, now_ms = context.values, context.now_ms
        seconds, self._last_ms = (now_ms - self._last_ms) / 1000, now_ms
        self._quick.update(context, values["o2_pct"], seconds)
        self._o2.update(context, values["o2_pct"], seconds)
        self._co.update(context, values["co_ppm"], seconds)
        self._no.update(context, values["no_ppm"], seconds)
        o2_pct, co_ppm, no_ppm = self._o2.value, self._co.value, self._no.value
        self.o2_pct, self.quick_o2_pct = o2_pct or 0.0, self._quick.value or 0.0
        if o2_pct is None or co_ppm is None or o2_pct > MAX_O2_PCT:
            self.co_ppm, self._gap_ms = None, now_ms
            self.is_held = self.has_arrived = False
            return
        dilution = AIR_O2_PCT / (AIR_O2_PCT - o2_pct)
        self.co_ppm = max(0.0, co_ppm + context.co_in_zero_ppm()) * dilution
        self.no_ppm = None if no_ppm is None else no_ppm * dilution
        to_go_ppm = abs(self._co.to_go) * dilution
        self.co_doubt_ppm = self._co.doubt(context) * dilution
        self.no_doubt_ppm = self._no.doubt(context) * dilution
        self.co_is_falling = self._co.to_go < 0
        self._follow_screw(now_ms)
        self.has_arrived = self.is_held and to_go_ppm < 5 + 0.1 * self.co_ppm and abs(self._o2.to_go) < 0.1

    def _follow_screw(self, now_ms: int) -> None:
        quick_pct = self.quick_o2_pct
        if (
            abs(quick_pct - self._held_pct) > _MOVED_PCT
            if self.is_held
            else abs(quick_pct - self.o2_pct) > _MOVING_PCT
        ):
            self.is_held, self._moved_ms = False, now_ms
        elif self.is_held:
            if now_ms - self._moved_ms < 2 * _HOLD_MS:
                self._held_pct += (self.o2_pct - self._held_pct) * 0.1  # the flame's last move
        elif (
            now_ms - self._moved_ms >= _HOLD_MS
            and now_ms - self._gap_ms >= _WARM_UP_MS
            and abs(self._o2.to_go) < 0.16
        ):
            self.is_held, self._held_pct = True, self.o2_pct
            self.holds += 1
