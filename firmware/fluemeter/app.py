"""Start-up and the one loop. It joins the parts, shares out the time, and outlives their errors."""

import gc
import io
import sys

from fluemeter import loader
from fluemeter.compat import const
from fluemeter.drivers.display import Display
from fluemeter.storage.store import Store

TYPE_CHECKING = False
if TYPE_CHECKING:
    from fluemeter.hardware import Hardware

_IDLE_MS = const(15)
_OFF_IDLE_MS = const(30)
_SLICE_MS = const(2)  # once a step has taken this long, the remaining parts wait for the next
_MOST_ERRORS = const(5)  # in a row, before a restart is the better cure
_ERRORS_IN_A_ROW_MS = const(10000)
# A collection takes a Pico 25 ms, so it gets a step of its own. It comes before the garbage has reached the
# end of the heap: what is made there and lives on would leave no large block free.
_SPARE_BYTES = const(20000)  # about so much of the free heap lies in gaps too small for most objects
_MODULE_BYTES = const(3000)  # with the objects that are made of it
_GARBAGE_BYTES_A_MS = const(310)  # of busy time, which stands in for the garbage as that is slow to count
_LEAST_WORK_MS = const(25)
_MOST_WORK_MS = const(300)
_COLLECT_EVERY_MS = const(800)  # a faster processor makes as much garbage in less busy time
_KEY_FIRST_MS = const(235)
_TRACE_CHARS = const(400)


def run(hardware: "Hardware") -> None:
    """Never returns. Ctrl-C gets out, with the log written and no cell left under test."""
    store = Store("/data")
    display = Display(hardware, str((store.load("settings") or {}).get("panel", "sh1106")))
    loop = _start(hardware, store, display)
    gc.threshold(-1)
    try:
        while True:
            hardware.feed_watchdog()
            try:
                hardware.sleep_ms(loop.step())
            except Exception as error:
                loop.recover(error)
    finally:
        display.clear()  # a panel keeps its last picture, which would pass for live readings
        try:
            loop.instrument.halt()
        finally:
            _flush(display, hardware)


def _start(hardware: "Hardware", store: Store, display: Display) -> "_Loop":
    """An error gets one more try. A second is left to the REPL, where its cause can be read."""
    try:
        # The first screen goes up before the slow imports.
        with loader.Owner() as owner:
            owner.load("fluemeter.ui.splash").draw(display.buffer)
        display.show()
        _flush(display, hardware)
        return _Loop(hardware, store, display)
    except Exception as error:
        trace = _trace(error)
    loop = _Loop(hardware, store, display)
    loop.instrument.recover(trace)
    return loop


def _trace(error: Exception) -> str:
    gc.collect()
    text = io.StringIO()
    sys.print_exception(error, text)  # type: ignore[attr-defined, unused-ignore]
    return text.getvalue()[-_TRACE_CHARS:]


def _flush(display: Display, hardware: "Hardware") -> None:
    while display.step(hardware.now_ms()):
        pass


class _Loop:
    def __init__(self, hardware: "Hardware", store: Store, display: Display) -> None:
        from fluemeter.instrument.core import Instrument
        from fluemeter.link import Link
        from fluemeter.ui.shell import Ui

        self._hardware = hardware
        self._display = display
        self.instrument = Instrument(hardware, store)
        self._link = Link(self.instrument, hardware.port)
        self._new_ui = lambda: Ui(self.instrument, display, hardware.keys)
        self._ui: Ui | None = None
        self._step_ui(hardware.now_ms())
        self._parts = (self.instrument.step, self._step_ui, display.step, self._step_link)
        self._turn = -1
        self._worked_ms = self._allowed_ms = self._collect_ms = 0
        self._module_count = self._free_bytes = 0
        self._idle = False
        self._errors = 0
        self._error_ms = 0

    def step(self) -> int:
        """Give each part its turn. Returns how long the loop may sleep.

        It has no `try` or `for`: MicroPython would put so large a frame on the heap, at half a ms a call.
        """
        started_ms = now_ms = self._hardware.now_ms()
        if self._is_collection_due(now_ms):
            self._collect(now_ms)
            return 0
        turns, self._idle = len(self._parts), True
        while turns:
            turns -= 1
            self._turn = (self._turn + 1) % len(self._parts)
            more = self._parts[self._turn](now_ms)
            if more is not False:  # which says that the part had nothing to do
                now_ms = self._hardware.now_ms()
                if now_ms - started_ms > _SLICE_MS:
                    turns, more = 0, True
                if more:
                    self._idle = False
        self._worked_ms += now_ms - started_ms
        if not self._idle:
            return 0
        return _OFF_IDLE_MS if self.instrument.state == "off" else _IDLE_MS

    def _is_collection_due(self, now_ms: int) -> bool:
        worked_ms = self._worked_ms
        if loader.about_to_read:  # or the modules would lie beyond the garbage
            loader.about_to_read = False
            return 3 * worked_ms > 2 * self._allowed_ms
        if self._idle:
            return 6 * worked_ms > 5 * self._allowed_ms or now_ms > self._collect_ms
        return worked_ms >= self._allowed_ms

    def _collect(self, now_ms: int) -> None:
        gc.collect()
        added = len(sys.modules) - self._module_count
        # Asking takes 8 ms, so it waits for a pause. Little but the modules changes the answer.
        if not self._free_bytes or (added and self._idle):
            self._module_count, self._free_bytes, added = len(sys.modules), gc.mem_free(), 0
        room_ms = (self._free_bytes - max(0, added) * _MODULE_BYTES - _SPARE_BYTES) // _GARBAGE_BYTES_A_MS
        self._allowed_ms = max(_LEAST_WORK_MS, min(room_ms, _MOST_WORK_MS))
        self._worked_ms, self._collect_ms = 0, now_ms + _COLLECT_EVERY_MS

    def _step_ui(self, now_ms: int) -> bool | None:
        if not self._ui:
            self._ui = self._new_ui()
        return self._ui.step(now_ms)

    def _step_link(self, now_ms: int) -> bool:
        """A row takes a Pico 30 ms, so it waits for a key's answer; but never until the next reading."""
        ui = self._ui
        if ui and now_ms - ui.pressed_ms < _KEY_FIRST_MS and (ui.busy or self._display.sending):
            return True
        return self._link.step(now_ms)

    def recover(self, error: Exception) -> None:
        """After an error in the part whose turn it was."""
        now_ms = self._hardware.now_ms()
        self._errors = self._errors + 1 if now_ms - self._error_ms < _ERRORS_IN_A_ROW_MS else 1
        self._error_ms = now_ms
        # Whatever failed, the numbers on the screen may no longer be kept up.
        ui, self._ui = self._ui, None
        try:
            self._display.clear()
            if ui:
                ui.release()
            if self._turn == len(self._parts) - 1:
                self._link.recover()
            self.instrument.recover(_trace(error))
        except Exception:
            self._errors = _MOST_ERRORS
        if self._errors >= _MOST_ERRORS:
            try:
                self.instrument.halt()
            finally:  # without heap, even the log's last rows cannot be written
                self._hardware.reset()
