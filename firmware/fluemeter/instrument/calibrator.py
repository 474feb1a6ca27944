"""All that a calibration or a check with bottled gas may see of one cell, and do to it."""

from math import log

from fluemeter.compat import const
from fluemeter.instrument.place import FRESH_CO_PPM, HOTTEST_ROOM_C
from fluemeter.instrument.recalibrating import amend
from fluemeter.quantities import AIR_O2_PCT
from fluemeter.sensing.calibration import limits
from fluemeter.sensing.cells import along
from fluemeter.sensing.response import Response
from fluemeter.text import Refusal

TYPE_CHECKING = False
if TYPE_CHECKING:
    from fluemeter.contracts import Cell, Document
    from fluemeter.instrument.core import Instrument
    from fluemeter.sensing.cells import ToxicCell

_LARGEST_ZERO_PPM = const(30)
_LARGEST_O2_ZERO_SHARE = 0.03
_NITROGEN_O2_PCT = const(2)
_KEPT_RANGES = const(8)
_UNCONFIRMED_MS = const(45000)
_AFTER_MS = const(120000)
_WORN_O2 = 0.7
# A slope as a share of the cell's when new. Below, it is worn out; above, the gas is not what was typed.
_LEAST_SLOPE = 0.6
_MOST_SLOPE = 1.6


class Calibrator:
    """A signal is the O2 cell's millivolts, or the ppm that the present calibration makes of CO or NO."""

    def __init__(self, instrument: "Instrument", name: "Cell") -> None:
        self._instrument, self._name = instrument, name
        self._gases = gases = instrument.sensors.gases
        self._toxic = cell = gases.co if name == "co" else gases.no if name == "no" else None
        if not cell and name != "o2":
            raise Refusal("cal.not-fitted", name.upper())
        self.most_gas = AIR_O2_PCT
        if cell:
            self.most_gas = 0.9 * gases.flush.limit_ppm if name == "co" else cell.channel.range_ppm
        self._clear_ms = instrument.now_ms
        self._response, self._o2_response = Response(), Response()

    def is_zeroed(self) -> bool:
        cell, gases = self._toxic, self._gases
        return not gases.stored_baseline and (cell.offset_ppm if cell else gases.o2.air_mv) is not None

    def signal(self, gas: float, confirmed: bool) -> float | None:
        """Ask at every reading, with the gas that is due and whether the user says it flows."""
        instrument, gases, cell = self._instrument, self._gases, self._toxic
        if not (cell and (cell.level or 0) > instrument.settings["co_room_alarm_ppm"]):
            self._clear_ms = instrument.now_ms
        # CO that nobody owns up to may be a bottle leaking into the room.
        spared = self._name == "co" and (confirmed or instrument.now_ms - self._clear_ms < _UNCONFIRMED_MS)
        instrument.guard.expect_bottle(gas * _MOST_SLOPE if spared else 0, _AFTER_MS if confirmed else 1000)
        signal = cell.level if cell else gases.o2.level
        if gases.trouble or (cell and (cell.recovering or cell.saturated)):
            signal = None
        elif cell is gases.co and cell and gases.flush.over:
            signal = None
        self._response.add(instrument.now_ms, signal)
        self._o2_response.add(instrument.now_ms, gases.o2.level)
        return signal

    def as_read(self, signal: float) -> float | None:
        """What the instrument makes of a signal; None if it would not give a number."""
        cell = self._toxic
        if not cell:
            return self._gases.o2.o2_pct(signal)
        return None if cell.calibration["na_per_ppm"] is None else signal - (cell.offset_ppm or 0)

    def refuse_if_hot(self) -> None:
        if (self._instrument.values["flue_temp_c"] or 0) > HOTTEST_ROOM_C:
            raise Refusal("cal.hot")

    def adjust(self, step: str, gas: float, signal: float, as_found: float | None) -> list[int] | None:
        """Make a steady `signal` read as `gas`, or refuse and change nothing.

        Returns the tests in doubt, as `disprove` does, if the cell was found to read far too low.
        """
        self.refuse_if_hot()
        entry: "Document" = {"cell": self._name, "step": step, "gas": gas, "as_found": as_found}
        entry.update(as_left=gas, time_s=self._instrument.time_s())
        if self._toxic:
            self._adjust_toxic(self._toxic, gas, signal, entry)
        else:
            self._adjust_o2(gas, signal, entry)
        least = gas * (1 - self._instrument.settings["check_span_pct"] / 50)  # twice a check's limit
        doubted = (
            self.disprove() if self._toxic and gas and as_found is not None and as_found < least else None
        )
        if bool(gas) == bool(self._toxic):  # every zero spans the O2 cell, so its proof is nitrogen
            self.prove()
        return doubted

    def prove(self) -> None:
        """The cell has read bottled gas rightly."""
        instrument, name = self._instrument, self._name
        instrument.setup.remember(name + "_failed", False)
        instrument.setup.remember(name + "_sound_at", self._next_test())
        if name == "co":
            instrument.proved_ms = instrument.now_ms
            instrument.setup.remember("proved_s", instrument.time_s())

    def suspect(self) -> bool:
        """It may not have. Returns whether it was under suspicion already."""
        setup, key = self._instrument.setup, self._name + "_failed"
        before = bool(setup.recall(key))
        setup.remember(key, True)
        return before

    def disprove(self) -> list[int] | None:
        """It has not. Returns the first and the last number of the tests since it last did, if any."""
        setup = self._instrument.setup
        self.suspect()
        first, last = int(setup.recall_number(self._name + "_sound_at")) or 1, self._next_test() - 1
        if first > last:
            return None
        earlier = setup.recall("doubted")
        setup.remember(
            "doubted", (earlier if isinstance(earlier, list) else [])[2 - 2 * _KEPT_RANGES :] + [first, last]
        )
        return [first, last]

    def save(self) -> int:
        """Save the activity's record."""
        return self._instrument.save_test()

    def _next_test(self) -> int:
        store = self._instrument.store
        try:
            return store.tests.next_number
        except Refusal:
            return 0  # the store's fault says why
        finally:
            store.release()

    def _keep(self, changes: "Document", entry: "Document", least_step: float) -> None:
        """With each response time that the gas has shown. Gas in nitrogen shows the O2 cell's too."""
        cells = {self._name: changes}
        for name, t90_s in (
            (self._name, self._response.t90_s(least_step)),
            ("o2", self._o2_response.t90_s(2)),
        ):
            if t90_s:
                cells.setdefault(name, {})["t90_s"] = t90_s  # type: ignore[arg-type]
        amend(self._instrument.setup, cells, entry)  # type: ignore[arg-type]
        self._instrument.renew_log_header()

    def _adjust_o2(self, gas: float, signal_mv: float, entry: "Document") -> None:
        cell = self._gases.o2
        air_mv, known_mv, new_mv = cell.air_mv, cell.known_air_mv, cell.calibration["new_air_mv"] or 0
        changes: "Document" = {}
        if gas:
            offset_mv = cell.calibration["offset_mv"]
            share = gas / AIR_O2_PCT if cell.linear else log(1 - gas / 100) / log(1 - AIR_O2_PCT / 100)
            air_mv = known_mv = offset_mv + (signal_mv - offset_mv) / share
            if not max(4, _WORN_O2 * new_mv) <= air_mv <= 50:
                raise Refusal("cal.signal")
            changes.update(air_mv=air_mv, new_air_mv=max(air_mv, new_mv), time_s=entry["time_s"])
        elif not air_mv:
            raise Refusal("cal.zero-first")
        elif abs(signal_mv) > _LARGEST_O2_ZERO_SHARE * air_mv:
            raise Refusal("cal.not-nitrogen")
        else:
            changes["offset_mv"] = signal_mv
        self._keep(changes, entry, 2)
        cell.air_mv, cell.known_air_mv, self._gases.o2_doubt = air_mv, known_mv, None

    def _adjust_toxic(self, cell: "ToxicCell", gas: float, level_ppm: float, entry: "Document") -> None:
        calibration, gases = cell.calibration, self._gases
        slope = na_per_ppm = cell.na_per_ppm()
        changes: "Document" = {}
        o2_pct = gases.o2.o2_pct(gases.o2.level)
        # CO in the air looks just like a baseline that has risen, so only nitrogen may raise a known one.
        in_air = cell is gases.co and (bool(gas) or o2_pct is None or o2_pct > _NITROGEN_O2_PCT)
        known = calibration["na_per_ppm"] is not None or calibration["zero_na"] != 0
        baseline_ppm = level_ppm
        if gas:
            if not self.is_zeroed():
                raise Refusal("cal.zero-first")
            baseline_ppm = cell.offset_ppm or 0
            slope *= (level_ppm - baseline_ppm) / gas
            new, (low, high) = calibration["new_na_per_ppm"], limits(self._name, "na_per_ppm")
            if not (low <= slope <= high and (not new or _LEAST_SLOPE <= slope / new <= _MOST_SLOPE)):
                raise Refusal("cal.slope")
            changes.update(na_per_ppm=slope, new_na_per_ppm=max(slope, new or 0), time_s=entry["time_s"])
        elif in_air and level_ppm > FRESH_CO_PPM:
            raise Refusal("cal.co-in-air")
        elif abs(level_ppm) > _LARGEST_ZERO_PPM:
            raise Refusal("cal.far")
        # This much is left to today's zero, which the alarm adds back.
        left_ppm = max(baseline_ppm, 0) if in_air and known else 0
        drift_ppm = along(calibration["zero_curve"], cell.temp_c)
        moved_ppm = (baseline_ppm - left_ppm) * along(calibration["span_curve"], cell.temp_c)
        changes["zero_na"] = calibration["zero_na"] + na_per_ppm * (moved_ppm + drift_ppm) - slope * drift_ppm
        self._keep(changes, entry, gas * slope / na_per_ppm / 2 if gas else 1e6)
        cell.offset_ppm, cell.drifting = left_ppm * na_per_ppm / slope, False
        if cell is gases.co:
            gases.stored_baseline = False
