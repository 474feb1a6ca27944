"""The electrochemical cells: from a signal to a concentration, and whether the cell can be believed."""

from fluemeter.compat import const
from fluemeter.quantities import AIR_O2_PCT

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Sequence

    from fluemeter.contracts import CellData, Code
    from fluemeter.hardware import OxygenChannel, ToxicChannel

_RATE_MS = const(2000)

_O2_SETTLE_MS = const(20000)
_O2_SILENT_MS = const(300000)

_HOLD_MS = const(4000)
_LONGEST_FADE_MS = const(20000)
_RETEST_MS = const(5000)
_ROUTINE_MS = const(115000)
_GLITCH_SCANS = const(3)
_SHORT_OUTAGE_MS = const(900000)


def along(curve: "Sequence[Sequence[float]]", temp_c: float) -> float:
    """Interpolate [[°C, value], ...]; level beyond its ends."""
    low_c, low = curve[0]
    if temp_c > low_c:
        for high_c, high in curve:
            if temp_c < high_c:
                return low + (high - low) * (temp_c - low_c) / (high_c - low_c)
            low_c, low = high_c, high
    return low


class Cell:
    """`level` is the smoothed signal as it would be at 20 °C, and `rate` its change in a second."""

    calibration: "CellData"

    def __init__(self, slowest_s: int) -> None:
        self.level: float | None = None
        self.rate = self._slow = 0.0
        self.dead = False
        self.settled_ms = self._level_ms = 0
        self._slowest_s = slowest_s

    def response_s(self) -> float:
        return self.calibration["t90_s"] or self._slowest_s

    def heading(self, lags: float = 1) -> float:
        """The signal that the gas would give without the cell's lag. Rough, and never shown."""
        return self._slow + self.rate * lags * self.response_s() / 2.3

    def _follow(self, now_ms: int, signal: float) -> None:
        level, spent_ms = self.level, now_ms - self._level_ms
        if level is None:
            level = self._slow = signal
        self.level = level = level + (signal - level) * 0.4
        self._slow += (level - self._slow) * spent_ms / (spent_ms + _RATE_MS)
        self.rate, self._level_ms = (level - self._slow) * 1000 / _RATE_MS, now_ms


class OxygenCell(Cell):
    """A galvanic cell across its load resistor. Its signal is in millivolts.

    Near 0 % O2 it gives no more than an empty socket, so only the way there tells the two apart.
    """

    def __init__(self) -> None:
        super().__init__(20)
        self.linear = False
        self.air_mv: float | None = None  # this zero's signal in air
        self.known_air_mv: float | None = None  # the last that was trusted
        self.raw_mv = 0.0
        self._heard_ms = -_O2_SILENT_MS

    def update(self, now_ms: int, channel: "OxygenChannel", temp_c: float) -> None:
        raw_mv, before_mv = channel.signal_mv, self.raw_mv
        if raw_mv is not None:
            self.raw_mv = raw_mv
            if raw_mv > channel.offset_mv + 0.2:
                self.dead, self._heard_ms = False, now_ms
            # Gas takes seconds to leave a cell; only a broken circuit is quicker.
            elif before_mv - raw_mv > 0.06 + 0.3 * abs(before_mv) or now_ms - self._heard_ms >= _O2_SILENT_MS:
                self.dead = True
            if self.dead:
                self.settled_ms = now_ms + _O2_SETTLE_MS
        if raw_mv is None or now_ms < self.settled_ms:
            self.level = None
        else:
            offset_mv = self.calibration["offset_mv"]
            self._follow(
                now_ms, offset_mv + (raw_mv - offset_mv) / along(self.calibration["span_curve"], temp_c)
            )

    def doubt_of_air(self, signal_mv: float) -> "Code | None":
        """None if a sound cell in fresh air would give this much."""
        known_mv = self.known_air_mv or 0
        if signal_mv < max(4, 0.8 * known_mv, 0.7 * (self.calibration["new_air_mv"] or 0)):
            return "o2-worn"
        return "o2-low" if signal_mv < 0.96 * known_mv else None

    def o2_pct(self, signal_mv: float | None) -> float | None:
        """By this zero, or else by the last that was trusted."""
        air_mv, offset_mv = self.air_mv or self.known_air_mv, self.calibration["offset_mv"]
        if signal_mv is None or not air_mv:
            return None
        share = (signal_mv - offset_mv) / (air_mv - offset_mv)
        return AIR_O2_PCT * share if self.linear else float(100 - 100 * (1 - AIR_O2_PCT / 100) ** share)


class ToxicCell(Cell):
    """A CO or NO cell. Its signal is in ppm, before the fresh-air zero and the other gas are taken off.

    An empty socket reads like steady gas, at whatever the amplifier's offset makes it. So no level counts
    as proof: the cell is tested at the start, when its signal collapses, and now and then if it lies still.
    """

    def __init__(self, channel: "ToxicChannel") -> None:
        super().__init__(75)
        self.channel = channel
        self.offset_ppm: float | None = None
        self.saturated = self.recovering = False
        # A biased cell that was long without its bias: only fresh air can show when it is back.
        self.drifting = False
        self.temp_c = 20.0
        self.answered_ms = -1
        self.look_ms: int | None = None  # when it is next tested, if its signal lies still
        self._asked = self._unsure = channel.can_test
        self._blind_scans = self._scan_ms = self._retest_ms = self._gap_ms = 0
        self._good_ms: int | None = None
        self._tested_ms: int | None = None  # while the test's current fades
        self._last_ppm = self._gap_ppm = 0.0

    def na_per_ppm(self) -> float:
        return self.calibration["na_per_ppm"] or self.channel.na_per_ppm

    def warm_ppm(self) -> float:
        """How far warmth alone may have moved an NO cell's baseline."""
        return max(0.0, self.temp_c - 20) * 0.55

    def ask(self, unsure: bool = False) -> None:
        """Have it tested, if the front end can. If `unsure`, it gives no signal until it has answered."""
        self._asked = self.channel.can_test
        if unsure and self._asked:
            self._unsure, self.level = True, None

    def update(self, now_ms: int, temp_c: float) -> None:
        channel = self.channel
        self.temp_c, self.saturated = temp_c, False
        # The reference sets the bias, and may have failed while it could not be read.
        self._blind_scans = self._blind_scans + 1 if channel.fault else 0
        if channel.biased:
            upset = channel.upset or self._blind_scans > _GLITCH_SCANS
        else:
            # After the first set-up, the zero gives it time.
            upset = channel.upset and self._good_ms is not None
        if upset:
            self._upset(now_ms)
        elif channel.swing_na is not None:
            self._take_test(now_ms, abs(channel.swing_na) > channel.least_swing_na)
        elif channel.current_na is None:
            self.level = None
        else:
            self._take_signal(now_ms, channel.current_na / self.na_per_ppm())
            busy = self._tested_ms is not None or (channel.biased and channel.clipped)
            channel.test = self._asked and not busy and now_ms >= self._retest_ms
        self._scan_ms = now_ms

    def _upset(self, now_ms: int) -> None:
        """The cell was not held at its potential."""
        biased = self.channel.biased
        self.ask(True)
        self.level, self.recovering = None, True
        self.settled_ms = now_ms + (90000 if biased else 30000)
        if biased and (self._good_ms is None or now_ms - self._good_ms > _SHORT_OUTAGE_MS):
            self.drifting, self.offset_ppm = True, None

    def _take_test(self, now_ms: int, answered: bool) -> None:
        self.dead = not answered
        if answered:
            self._asked = self._unsure = False
            self.answered_ms, self._tested_ms = self._scan_ms, now_ms
            self._gap_ms, self._gap_ppm = now_ms, 1e9
            self.look_ms = None if self.channel.biased else now_ms + _ROUTINE_MS
        else:
            self._retest_ms = now_ms + _RETEST_MS
            self._upset(self._retest_ms)

    def _is_fading(self, now_ms: int, spent_ms: int, ppm: float) -> bool:
        """Whether the signal is still on its way back from the test. Meanwhile the old level stands."""
        gap_ppm = abs(ppm - self._last_ppm)
        if gap_ppm < 1 or spent_ms > _LONGEST_FADE_MS:
            return False
        if now_ms >= self._gap_ms and not (self.channel.clipped and spent_ms < _HOLD_MS):
            if gap_ppm >= self._gap_ppm:
                return False  # the gas moves it more than the test does
            self._gap_ms, self._gap_ppm = now_ms + 900, gap_ppm
        if spent_ms > _HOLD_MS and gap_ppm > 15 + 0.05 * self._last_ppm:
            self.level = None
        return True

    def _take_signal(self, now_ms: int, ppm: float) -> None:
        channel, calibration = self.channel, self.calibration
        most_fall = 0.15
        if self._tested_ms is not None:
            if self._is_fading(now_ms, now_ms - self._tested_ms, ppm):
                return
            self._tested_ms, most_fall = None, 0.5
        before_ppm, self._last_ppm = self._last_ppm, ppm
        self.saturated = channel.clipped and ppm > 0
        if self.recovering and channel.biased and channel.clipped:
            self._upset(now_ms)  # it is still charging
        elif self.recovering and now_ms >= self.settled_ms:
            self.recovering = False
            self.ask(True)
        silent_ppm = channel.offset_na / self.na_per_ppm() + 5
        if before_ppm - ppm > 3 + most_fall * abs(before_ppm):
            self.ask(True)
            if not channel.can_test and ppm < silent_ppm < before_ppm / 2:
                self.dead = True
        elif self.dead and not channel.can_test and ppm > 2 * silent_ppm:
            self.dead = False
        if self._unsure or self.dead:
            self.level = None
            return
        if not self.recovering:
            self._good_ms = now_ms
        ppm -= calibration["zero_na"] / self.na_per_ppm() + along(calibration["zero_curve"], self.temp_c)
        self._follow(now_ms, ppm / along(calibration["span_curve"], self.temp_c))
        if self.look_ms is not None and now_ms >= self.look_ms:
            self.look_ms = None if channel.biased else now_ms + _RETEST_MS
            if abs(self.rate) < 0.2:
                self.ask()
