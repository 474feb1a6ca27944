"""The instrument: its states, and the one object that the screen and the serial line talk to."""

from fluemeter.compat import const
from fluemeter.instrument.activities import Activities
from fluemeter.instrument.battery import Battery
from fluemeter.instrument.clock import Clock
from fluemeter.instrument.cycle import Cycle
from fluemeter.instrument.guard import Guard
from fluemeter.instrument.results import Results
from fluemeter.instrument.setup import DAY_S, Setup
from fluemeter.instrument.steadiness import Steadiness
from fluemeter.loader import Owner
from fluemeter.quantities import FAILED, NOT_FITTED, SETTLING
from fluemeter.sensing.gases import GAS_KEYS
from fluemeter.sensing.reading import Reading
from fluemeter.sensing.sensors import Sensors
from fluemeter.text import Refusal

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Iterator, Mapping

    from fluemeter.calc import Analyser
    from fluemeter.contracts import (
        Activity,
        Blank,
        Calibration,
        Calibrator,
        Cell,
        Code,
        Codes,
        Health,
        Place,
        Proof,
        Record,
        SettingKey,
        Settings,
        State,
        ValueKey,
        Values,
        Verdict,
    )
    from fluemeter.hardware import Hardware
    from fluemeter.storage.store import Store

_LEFT_FLUE_S = const(120)
_FRESH_PROOF_MS = const(600000)
_FLAT_BATTERY_MS = const(60000)
_ACTIVITY_WAITS_MIN = const(60)  # auto-off does not cut into a test sooner

_CELLS: "tuple[Cell, ...]" = ("o2", "co", "no")
_ESTIMATE_KEYS: "tuple[ValueKey, ...]" = ("o2_estimate_pct", "co_estimate_ppm")
_OTHER_KEYS: "tuple[ValueKey, ...]" = ("flue_temp_c", "air_temp_c", "draught_pa", "gas_pressure_mbar")


class Instrument:
    """`values` is replaced at each reading and never changed. A value that cannot be vouched for is None;
    `status` says why, and `faults` what to do. A request that cannot be met raises a Refusal.
    """

    state: "State"
    values: "Values"
    status: "dict[ValueKey, Blank]"
    faults: "Codes"
    warnings: "Codes"

    def __init__(self, hardware: "Hardware", store: "Store") -> None:
        self.hardware = hardware
        self.store = store
        self.now_ms = hardware.now_ms()
        self.sensors = Sensors(hardware)
        self._gases = self.sensors.gases
        self.setup = Setup(store, self._gases)
        self.steadiness = Steadiness()
        self.activities = Activities(self)
        self.guard = Guard(self._gases)
        self.display_failed = False
        self.ticket: "tuple[Record, str] | None" = None  # what the serial line wants shown as a QR code
        self.proved_ms: int | None = None  # when the CO cell last read bottled gas rightly
        self.readings = 0
        self._battery = Battery()
        self._clock = Clock(self.sensors.extras.clock, self.now_ms)
        self._results = Results()
        self._cycle = Cycle(hardware, self.sensors, self.now_ms)
        self._buzzing = False
        self._touched_ms = self._powered_ms = self._beep_ms = self._log_ms = self.now_ms
        if hardware.watchdog_fired:
            self._note_error("The watchdog restarted the instrument.")
        self._publish_state()
        if self.setup.recall("logging"):
            self._resume_log()

    # What it knows

    @property
    def settings(self) -> "Settings":
        return self.setup.settings

    @property
    def calibration(self) -> "Calibration":
        return self.setup.calibration

    @property
    def analyser(self) -> "Analyser":
        return self.setup.analyser

    @property
    def activity(self) -> "Activity | None":
        return self.activities.current

    @property
    def verdict(self) -> "Verdict | None":
        return self.activities.verdict

    @property
    def battery_pct(self) -> int | None:
        return self._battery.charge_pct

    @property
    def countdown_s(self) -> int | None:
        zero = self._cycle.zero
        if zero:
            return zero.countdown_s(self.now_ms)
        return 0 if self.state == "zeroing" else None  # it is taken, and the first reading is due

    @property
    def logging(self) -> bool:
        return self.store.logging

    @property
    def alarm_sounding(self) -> bool:
        return self.guard.alarm and not self.guard.silenced

    def time_s(self) -> int | None:
        """Unix time, or None if the clock has not been set."""
        return self._clock.time_s(self.now_ms)

    @property
    def place(self) -> "Place":
        return self.guard.place

    @property
    def flushes(self) -> int:
        return self._gases.flush.count

    @property
    def zero_refusal(self) -> "Code | None":
        return self._cycle.zero.refusal if self._cycle.zero else None

    @property
    def can_cancel_zero(self) -> bool:
        """Whether a zero is under way, and there is one to go back to."""
        return bool(self._cycle.zero) and self._cycle.zeroed_ms is not None

    def health(self) -> "dict[Cell, Health]":
        with Owner():
            from fluemeter.instrument.health import health

            return health(self.setup, self.time_s())

    def parts(self) -> dict[str, bool]:
        return self.sensors.extras.parts()

    def fault_of(self, key: "ValueKey") -> "Code | None":
        return self._causes.get(key)

    def co_proof(self, since_ms: int) -> "Proof":
        cell = self._gases.co
        if not cell or cell.dead:
            return "unproved"
        if not cell.channel.can_test:
            # One that lay still in flue gas may have come loose since, unless the proof is very fresh.
            still = (self.place == "flue" or self.since_flue_s() < _LEFT_FLUE_S) and not self.guard.co_stirred
            if still and (self.proved_ms is None or self.now_ms - self.proved_ms > _FRESH_PROOF_MS):
                self._forget_proof()
            return "proved" if self._is_proved_by_gas() else "unproved"
        if cell.answered_ms >= since_ms:
            return "proved"
        cell.ask()
        return "pending"

    def co_in_zero_ppm(self) -> float:
        return self._gases.co_in_zero_ppm()

    def since_flue_s(self) -> int:
        flue_ms = self.guard.flue_ms
        return 1000000 if flue_ms is None else (self.now_ms - flue_ms) // 1000

    def zero_left_s(self) -> int:
        return self._cycle.zero_left_s(self.now_ms)

    def response_s(self, cell: "Cell") -> float:
        return self.calibration[cell]["t90_s"] or (20 if cell == "o2" else 75)

    def calibrator(self, cell: "Cell") -> "Calibrator":
        with Owner():
            from fluemeter.instrument import calibrator

            return calibrator.Calibrator(self, cell)

    # What it can be asked to do

    def changing(self, key: str, value: object) -> "Iterator[None]":
        """The steps that change a setting."""
        try:
            yield from self.setup.changing({key: value})
        finally:
            self.renew_log_header()

    def change(self, key: "SettingKey", value: object) -> None:
        for _ in self.changing(key, value):
            pass

    def restore(self, settings: "Mapping[str, object]", calibration: object) -> None:
        """Neither is applied unless both are sound. With None the calibration stays."""
        with Owner():
            from fluemeter.instrument.recalibrating import restore

            try:
                restore(self.setup, settings, calibration)
            finally:
                self.renew_log_header()

    def set_time(self, time_s: int) -> None:
        self._clock.set(self.now_ms, time_s)
        self.setup.remember("time_s", time_s)
        self.renew_log_header()

    def start_zero(self, vouched: bool = False) -> None:
        """`vouched`: the user has said that the air is fresh, though the O2 cell gives less than it did."""
        self._enter("zeroing", vouched)

    def cancel_zero(self) -> None:
        if self.can_cancel_zero:
            self._enter("measuring")

    def zero_pressure(self) -> None:
        self.sensors.extras.draught.zero()

    def zero_manometer(self) -> None:
        self.sensors.extras.manometer.zero()

    def resume_co(self) -> None:
        """Cut a flush short."""
        flush = self._gases.flush
        flush.ends_ms = min(flush.ends_ms, self.now_ms)

    def silence(self) -> None:
        self.guard.silence()

    def acknowledge(self, code: str) -> None:
        if code == "restarted":
            self.setup.remember("error_unseen", False)
        elif code == "o2-low" and "o2-low" in self.faults:
            self.start_zero(True)
        elif code.startswith("storage-"):
            self.setup.unreadable = False
            self.store.acknowledge()

    def switch_off(self) -> None:
        """Purge, then switch off. Asked again while purging, it switches off at once."""
        if self.state == "purging":
            self._enter("off")
        elif self.state != "off":
            if not self.activities.unsaved:  # a result that is not saved yet is there again at the next start
                self.cancel()
            self.stop_log()
            self._enter("purging")

    def switch_on(self) -> None:
        if self.state in ("purging", "off"):
            self._clock.synchronise(self.now_ms)
            self._powered_ms = self.now_ms
            self._enter("self-test")

    def touch(self) -> None:
        """Someone is using the instrument, so auto-off waits."""
        self._touched_ms = self.now_ms

    def beep(self) -> None:
        self._beep_ms = self.now_ms + 80

    def starting(self, name: str, *args: "str | float") -> "Iterator[None]":
        """The steps that begin an activity."""
        return self.activities.starting(name, *args)

    def cancel(self) -> None:
        self.activities.cancel()

    def test_record(self) -> "Record":
        """The present readings as a test, to be saved later."""
        with Owner():
            from fluemeter.instrument.records import present_test

            return present_test(self)

    def saved_test(self, number: int) -> "Record":
        """With the warning "check-failed" if a check with bottled gas has since put it in doubt."""
        record, ends = self.store.test(number), self.setup.recall("doubted")
        # A tightness test uses no cell, and a check is proof in itself.
        by_cells = record.get("readings") and "bottle" not in record
        if (
            by_cells
            and isinstance(ends, list)
            and any(first <= number <= last for first, last in zip(ends[::2], ends[1::2]))
        ):
            codes = record.setdefault("faults", [])
            if "check-failed" not in codes:
                codes.insert(0, "check-failed")
        return record

    def save_test(self, record: "Record | None" = None) -> int:
        """Save `record`, or else an activity's unsaved result, or else the present readings."""
        self.activities.follow()
        test = record
        if not test:
            with Owner():
                from fluemeter.instrument.records import to_save

                test = to_save(self)
        number = self.store.add_test(test)
        if not record and self.activities.unsaved:
            self.activities.unsaved, self.activities.saved_as = None, number
        self.beep()
        return number

    def start_log(self) -> None:
        if self.state in ("purging", "off"):
            raise Refusal("bad.off")
        if not self.logging:
            self._log_ms = self.now_ms
        with Owner():
            from fluemeter.instrument.records import log_header

            header = log_header(self)
        self.store.start_log(header)
        self.setup.remember("logging", True)

    def stop_log(self) -> None:
        self.store.stop_log()
        self.setup.remember("logging", False)

    def renew_log_header(self) -> None:
        if self.logging:
            self.start_log()

    # The loop's side

    def step(self, now_ms: int) -> None:
        self.now_ms = now_ms
        if self.state == "off":
            return
        buzzing = now_ms < self._beep_ms or (self.alarm_sounding and now_ms % 600 < 300)
        if buzzing != self._buzzing:
            self._buzzing = buzzing
            self.hardware.buzz(buzzing)
        if now_ms >= self.sensors.scanner.due_ms:
            reading = self.sensors.step(now_ms)
            if reading:
                self._take(reading)
        else:
            self.activities.work()

    def recover(self, trace: str) -> None:
        """After an unexpected exception: record it, and start the scan afresh."""
        self._note_error(trace)
        self.sensors.scanner.halt()
        self._publish_nothing(FAILED)

    def halt(self) -> None:
        self.sensors.scanner.halt()
        self.store.stop_log()

    def _resume_log(self) -> None:
        """Go on logging after a restart that an error caused."""
        self.stop_log()
        try:
            if self.setup.recall("error_unseen"):
                self.start_log()
        except Refusal:
            pass  # the store's fault says why

    def _note_error(self, text: str) -> None:
        self.setup.remember("last_error", text)
        self.setup.remember("error_unseen", True)

    def _enter(self, state: "State", vouched: bool = False) -> None:
        self._cycle.enter(state, self.now_ms, vouched)
        self._follow_cycle()

    def _follow_cycle(self) -> None:
        state = self._cycle.state
        self.touch()
        if state == "off":
            self.guard.reset()
            self._buzzing = False
            self.hardware.buzz(False)
        if state != "measuring":  # which begins with its first reading
            self._publish_state()
        elif self._cycle.zeroed_ms == self.now_ms:
            self._end_zero()

    def _publish_state(self) -> None:
        self.state = self._cycle.state
        self._publish_nothing(SETTLING)

    def _end_zero(self) -> None:
        """Keep the date, and the O2 cell's signal in fresh air, by which the next zero is judged."""
        self.beep()
        setup, time_s, air_mv = self.setup, self.time_s(), self._gases.o2.known_air_mv
        if time_s and abs(time_s - setup.recall_number("time_s")) > DAY_S:
            setup.remember("time_s", time_s)
        if air_mv and abs(setup.recall_number("air_mv") / air_mv - 1) > 0.01:  # spare the flash
            setup.remember("air_mv", air_mv)
        if self.sensors.extras.draught.offset is None:
            try:
                self.zero_pressure()
            except Refusal:
                pass  # none is fitted, or it stays "not calibrated" until its own zero

    def _take(self, reading: Reading) -> None:
        now_ms, guard, co = self.now_ms, self.guard, self._gases.co
        self.state = self._cycle.state
        self._battery.update(self.hardware.battery_v())
        if self._battery.flat:
            for key in GAS_KEYS + _ESTIMATE_KEYS:
                reading.blank(key, FAILED, "battery-flat")
        else:
            self._powered_ms = now_ms
        guard.update(now_ms, reading.values, self.settings)
        self.sensors.probes.in_flue = guard.place == "flue"
        if co and co.dead:
            self._forget_proof()
        if self.state == "self-test":
            reading.faults = []  # parts that are still waking up are no faults
        self._publish(reading)
        if self.logging and now_ms >= self._log_ms:
            interval_ms = 1000 * self.settings["log_interval_s"]
            self._log_ms += ((now_ms - self._log_ms) // interval_ms + 1) * interval_ms
            self.store.log_row(now_ms, self.values, self.state, self.faults + self.warnings)
        if self.activity:
            self.activity.update(self)
            self.activities.follow()
        busy = self.activities.running
        if self._cycle.step(now_ms, reading, guard.place, busy):
            self._follow_cycle()
        elif self.state != "purging" and (
            now_ms - self._powered_ms > _FLAT_BATTERY_MS or self._is_forgotten(busy)
        ):
            self.switch_off()

    def _is_forgotten(self, busy: bool) -> bool:
        if self.logging or self.guard.alarm or self.guard.place == "flue":
            self.touch()
        wait_min = self.settings["auto_off_min"]
        return wait_min > 0 and self.now_ms - self._touched_ms > 60000 * max(
            wait_min, busy * _ACTIVITY_WAITS_MIN
        )

    def _forget_proof(self) -> None:
        self.proved_ms = None
        self.setup.remember("proved_s", None)

    def _is_proved_by_gas(self) -> bool:
        if self.proved_ms is not None and self.now_ms - self.proved_ms < 1000 * DAY_S:
            return True
        time_s = self.time_s()
        return time_s is not None and 0 <= time_s - self.setup.recall_number("proved_s") < DAY_S

    def _publish_nothing(self, reason: "Blank") -> None:
        reading = Reading()
        reading.values["cell_temp_c"] = None
        if not self._gases.co:
            reading.blank("co_ppm", NOT_FITTED)
        for key in GAS_KEYS + _ESTIMATE_KEYS + _OTHER_KEYS:
            reading.blank(key, reason)
        self._publish(reading)

    def _publish(self, reading: Reading) -> None:
        reading.values["battery_v"] = self._battery.volts
        ambient = self.sensors.extras.ambient
        self.values = self._results.complete(
            self.now_ms, reading.values, ambient, self.settings, self.analyser
        )
        self.status, self._causes = reading.status, reading.causes
        self.faults = reading.faults + self._own_faults() + self.store.faults  # type: ignore[assignment]
        self.warnings = self._warnings()  # type: ignore[assignment]
        self._doubt_gases()
        self.steadiness.update(self.now_ms, self.values)
        self.readings += 1

    def _own_faults(self) -> "list[Code]":
        refusal = self.zero_refusal
        checks: "tuple[tuple[Code, object], ...]" = (
            (refusal or "zero-stale", refusal or (self.state == "measuring" and not self.zero_left_s())),
            ("battery-low", self._battery.low and not self._battery.flat),
            ("storage-damaged", self.setup.unreadable and "storage-damaged" not in self.store.faults),
            ("display", self.display_failed),
            ("restarted", self.setup.recall("error_unseen")),
        )
        return [code for code, active in checks if active]

    def _warnings(self) -> "list[Code]":
        co = self._gases.co
        checks: "tuple[tuple[Code, object], ...]" = (
            ("co-alarm", self.guard.alarm),
            ("implausible", self._results.implausible and self.now_ms >= self.guard.bottle_ends_ms),
            ("air-from-flue", self.sensors.probes.air_from_flue),
            ("co-not-fitted", not co),
            ("co-untested", co and not co.channel.can_test),
        )
        return [code for code, active in checks if active]

    def _doubt_gases(self) -> None:
        """What leaves a gas its number, but not the right to pass a test."""
        gases, time_s = self._gases, self.time_s()
        for name, key, cell in zip(_CELLS, GAS_KEYS, (gases.o2, gases.co, gases.no)):
            if not cell:
                continue
            if gases.stored_baseline and not gases.zeroing:
                self._doubt(key, "stored-baseline")
            if self.setup.recall(name + "_failed"):
                self._doubt(key, "check-failed")
            if self.setup.is_overdue(name, time_s):
                self._doubt(key, "calibration-due")
            if name == "co" and "co-untested" in self.warnings and not self._is_proved_by_gas():
                self._doubt(key, "co-proof-due")
            if "zero-stale" in self.faults:
                self._causes.setdefault(key, "zero-stale")

    def _doubt(self, key: "ValueKey", code: "Code") -> None:
        self._causes.setdefault(key, code)
        if code not in self.warnings:
            self.warnings.append(code)
