"""The CO alarm, which protects the person who holds the instrument."""

from fluemeter.compat import const
from fluemeter.instrument.place import FLUE_O2_PCT, THIN_O2_PCT, WEAKEST_O2_PCT, is_hot, locate
from fluemeter.quantities import AIR_O2_PCT

TYPE_CHECKING = False
if TYPE_CHECKING:
    from fluemeter.contracts import Place, Settings, ValueKey
    from fluemeter.sensing.cells import ToxicCell
    from fluemeter.sensing.gases import Gases

_ROOM_MS = const(4000)  # a probe on its way into a flue looks like a room for less than this
_SILENCE_MS = const(60000)
_ARRIVAL_MS = const(4000)
_STIR_PPM = const(2)
_OVER_RANGE_PPM = const(1000000)
_ALARM_ENDS = 0.9


class Guard:
    def __init__(self, gases: "Gases") -> None:
        self.place: "Place" = "room"
        self.alarm = self.silenced = False
        self.bottle_ends_ms = 0
        self.flue_ms: int | None = None  # when the probe was last in flue gas, and not just in a warm leak
        self.co_stirred = False  # the CO cell has moved since the probe went in
        self._arrival_ppm: float | None = None
        self._gases = gases
        self.room_alarm = self._flue_alarm = False
        self.diluted = False  # it is only air-free that CO is over the flue's limit
        self._clear_ms = self._silenced_ms = self._now_ms = 0
        self._ppm = self._silenced_ppm = self._bottle_ppm = 0.0
        self._o2_pct = AIR_O2_PCT

    def silence(self) -> None:
        self.silenced, self._silenced_ms, self._silenced_ppm = self.alarm, self._now_ms, self._ppm

    def expect_bottle(self, most_ppm: float, for_ms: int) -> None:
        """CO up to this level starts no alarm for so long, or until the cell has come back down."""
        self.bottle_ends_ms, self._bottle_ppm = self._now_ms + for_ms, most_ppm

    def reset(self) -> None:
        self.alarm = self.silenced = self.room_alarm = self._flue_alarm = False

    def update(self, now_ms: int, values: "dict[ValueKey, float | None]", settings: "Settings") -> None:
        gases, before = self._gases, self.place
        self.place = locate(gases, values)
        if self.place == "flue":
            if (values["o2_pct"] or 0) < WEAKEST_O2_PCT:
                self.flue_ms = now_ms
            self._watch_cells(now_ms, before != "flue")
        cell, ppm = gases.co, values["co_ppm"]
        if ppm is not None:
            ppm += gases.co_in_zero_ppm()
        elif cell and not cell.recovering:
            ppm = cell.level  # too rough to show, but not to warn by
        if gases.flush.over:
            self._ppm, self._flue_alarm, self._clear_ms = _OVER_RANGE_PPM, True, now_ms
        elif cell and ppm is not None:
            self._ppm = ppm
            self._judge(now_ms, cell, values, settings)
        else:
            self._clear_ms += now_ms - self._now_ms  # a gap neither starts nor ends an alarm
        self._now_ms = now_ms
        self.alarm = self.room_alarm or self._flue_alarm
        breathed = self.place != "flue" or self._o2_pct > THIN_O2_PCT
        rested = breathed and now_ms - self._silenced_ms >= _SILENCE_MS
        if rested or self._ppm >= 2 * self._silenced_ppm or not self.alarm:
            self.silenced = False

    def _watch_cells(self, now_ms: int, arriving: bool) -> None:
        """A cell that does not stir as flue gas arrives may not be there."""
        co = self._gases.co
        if arriving:
            self.co_stirred, self._arrival_ppm = False, None
            for cell in (co, self._gases.no):
                if cell:
                    cell.look_ms = now_ms + _ARRIVAL_MS
        if co and co.level is not None:
            if self._arrival_ppm is None:
                self._arrival_ppm = co.level
            self.co_stirred = self.co_stirred or abs(co.level - self._arrival_ppm) > _STIR_PPM

    def _judge(
        self, now_ms: int, cell: "ToxicCell", values: "dict[ValueKey, float | None]", settings: "Settings"
    ) -> None:
        o2, in_flue, room_ppm = self._gases.o2, self.place == "flue", settings["co_room_alarm_ppm"]
        spared_ppm = self._bottle_ppm if now_ms < self.bottle_ends_ms else 0
        if self._ppm < room_ppm:
            self._bottle_ppm = 0
        ppm = max(self._ppm, 0.95 * (values["co_estimate_ppm"] or 0))
        # An alarm ends only when the cell, and also the gas that it is heading for, are well under the limit.
        lasting_ppm = max(ppm, cell.heading()) / _ALARM_ENDS
        o2_pct = o2.o2_pct(o2.level) or 0.0
        lowest_pct = min(o2_pct, o2.o2_pct(o2.heading()) or 0.0)
        plunging = lowest_pct < min(FLUE_O2_PCT, o2_pct - 2) and o2.level is not None
        # What the cell gives up after the probe has left a flue is not in the room.
        emptying = cell.rate < 0 and cell.heading(1.3) + self._ppm - (cell.level or 0) < 0.8 * room_ppm
        if in_flue or plunging or emptying or ppm <= max(room_ppm, spared_ppm):
            self._clear_ms = now_ms
        if now_ms - self._clear_ms >= _ROOM_MS:
            self.room_alarm = True
        elif lasting_ppm < room_ppm or (in_flue and 0 < o2_pct < FLUE_O2_PCT and is_hot(values)):
            self.room_alarm = False
        limit_ppm, dilution = settings["co_alarm_ppm"], self._dilution(now_ms, cell, lowest_pct)
        undiluted_ppm = self._ppm * dilution if in_flue and self._ppm > room_ppm else 0
        if self._flue_alarm:
            ppm, undiluted_ppm = lasting_ppm, undiluted_ppm / _ALARM_ENDS
        self.diluted = ppm <= limit_ppm < undiluted_ppm
        self._flue_alarm = max(ppm, undiluted_ppm) > limit_ppm and ppm > spared_ppm

    def _dilution(self, now_ms: int, cell: "ToxicCell", o2_pct: float) -> float:
        """CO counts as read up to 8 % O2, and air-free from 14 %, where air has come in after the flame."""
        # O2 comes back sooner than CO leaves, so it is held back by the CO cell's lag.
        spent_s = (now_ms - self._now_ms) / 1000
        held_pct = self._o2_pct + (o2_pct - self._o2_pct) * spent_s / (spent_s + cell.response_s() / 2)
        self._o2_pct = o2_pct = max(0, min(o2_pct, held_pct, 20))
        return 1 + o2_pct / (AIR_O2_PCT - o2_pct) * min(1, max(0, (o2_pct - 8) / 6))
