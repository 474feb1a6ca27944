"""The whole instrument on the emulated Pico, watched from outside: loop steps, pixels, serial lines, heap."""

import functools
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

from benchmarks.pico.emulator import Pico
from benchmarks.pico.probe import BOOT_PY, Probe
from benchmarks.pico.wiring import Wiring, pico_models
from fluemeter_host import board_file
from fluemeter_host.install import bundle, user_data
from fluemeter_host.simulator.models.certificate import certificate
from fluemeter_host.wire import DamagedLine, parse_line

_WATCHDOG_LOAD = 4
_GPIO_IN = 4
_FLASH_WRITES = (b"\x02", b"\x20", b"\xd8")  # program a page, erase a sector, erase a block
THERMOMETER = 0x18  # read last in each scan of the sensors
_HOLD_MS = 60
_RESTED_MS = 40  # of sleep without a changed pixel. The loop does not sleep so long while it has work.
_LONGEST_WORK_MS = 5000

# Makes the running objects known to later probes.
_FIND_OBJECTS = """
def find(name, owner):
    step = owner.step
    def grab(self, *arguments):
        globals()[name], owner.step = self, step
        return step(self, *arguments)
    owner.step = grab
find('loop', __import__('fluemeter.app', None, None, ['run'])._Loop)
find('ui', __import__('fluemeter.ui.shell', None, None, ['Ui']).Ui)
del find
"""


@functools.cache
def pico_build() -> bundle.Build:
    return bundle.build(board=board_file.load("pico"))


class Step(NamedTuple):
    duration_ms: float
    doing: str


class Instrument:
    """Ready-made, as in the simulator. `doing` labels the loop steps that follow."""

    def __init__(
        self, uf2: Path, settings: dict[str, Any], frozen: bool = False, heap_kb: int | None = None
    ) -> None:
        now_s = round(time.time())
        self.bench = pico_models(time_s=now_s)
        documents = {"settings": settings, "calibration": certificate(self.bench, now_s)}
        firmware = {} if frozen else pico_build().files
        boot = BOOT_PY
        if heap_kb:
            boot += b"ballast = bytearray(gc.mem_free() + gc.mem_alloc() - %d)\n" % (1000 * heap_kb)
        self.pico = Pico(uf2, firmware | user_data.data_files(documents) | {"boot.py": boot})
        self.wiring = Wiring(self.pico, self.bench)
        self.probe = Probe(self.pico, str if frozen else pico_build().squeezed.renamed)
        self.doing: str | None = None
        self.steps: list[Step] = []
        self.rows: list[tuple[float, dict[str, Any]]] = []  # of the stream, each with its time
        self.skip_ms = 0.0  # the clock jumps this far after each scan, to shorten a wait
        self.picture = bytes(1024)
        self._changes_ms: list[float] = []
        self._slept_at_change_ms = 0.0
        self._answers: list[dict[str, Any]] = []
        self._columns: list[str] = []
        self._step_began_ms: float | None = None
        self._wrote_flash = self._scanned = False
        self.probe.on_done = self._begin_step  # its time is not the firmware's
        self.wiring.on_transfer = self._on_transfer
        _spy(self.pico.mcu.watchdog, "write_uint32", self._on_watchdog)
        _spy(self.pico.mcu.ssi, "_apply_command", self._on_flash_command)

    def boot(self) -> float:
        """Run until the loop has started. Returns when the first screen was complete."""
        self.run(15_000, lambda: self._step_began_ms is not None, "the loop did not start")
        first_screen_ms = max(at_ms for at_ms in self._changes_ms if at_ms < self._changes_ms[0] + 100)
        self.probe.execute(_FIND_OBJECTS)
        return first_screen_ms

    def run(self, duration_ms: float, until: Callable[[], object] | None = None, failure: str = "") -> None:
        def poll() -> object:
            self._take_lines()
            return until and until()

        if not self.pico.run(duration_ms, poll) and failure:
            faults = self.rows[-1][1]["faults"] if self.rows else ""
            raise RuntimeError(f"{failure} {faults}\n{self.pico.received[-800:].decode(errors='replace')}")

    def command(self, text: str) -> dict[str, Any]:
        self._answers.clear()
        self.pico.send(text.encode() + b"\n")
        self.run(20_000, lambda: self._answers, f"no answer to '{text}'")
        if "error" in self._answers[0]:
            raise RuntimeError(f"'{text}' failed: {self._answers[0]['error']}")
        return self._answers[0]

    def press(self, key: str) -> tuple[float, float] | None:
        """The time to the first and to the last changed pixels that answer a key, if any do."""
        self.settle()  # no page of an earlier frame is still on its way
        sio, pressed_ms, polls_ms = self.pico.mcu.sio, self.pico.now_ms, []
        read = sio.read_uint32
        # Pixels that change before the firmware has looked at the keys are no answer.
        _spy(
            sio,
            "read_uint32",
            lambda offset: polls_ms.append(self.pico.now_ms) if offset == _GPIO_IN else None,
        )
        self.wiring.set_key(key, True)
        self.run(1000, lambda: polls_ms, "the keys are not read")
        sio.read_uint32 = read
        self.run(max(1.0, pressed_ms + _HOLD_MS - self.pico.now_ms))
        self.wiring.set_key(key, False)
        self.settle()
        answers_ms = [at_ms - pressed_ms for at_ms in self._changes_ms if at_ms > polls_ms[0]]
        return (answers_ms[0], answers_ms[-1]) if answers_ms else None

    def settle(self, rested_ms: float = _RESTED_MS) -> None:
        """Run until the firmware has nothing more to load or draw."""
        pico, began_ms = self.pico, self.pico.slept_ms
        self.run(
            _LONGEST_WORK_MS, lambda: pico.slept_ms > max(began_ms, self._slept_at_change_ms) + rested_ms
        )

    def live_heap_bytes(self) -> int:
        return self.probe.number("gc.collect() or gc.mem_alloc()")

    def loaded_modules(self) -> list[str]:
        full = {short: name for name, short in pico_build().imports.short.items()}
        return [full.get(name, name) for name in self.probe.text("' '.join(sys.modules)").split()]

    def take_error(self) -> str | None:
        """The traceback of an error that the firmware has recorded since the last call."""
        if not self.probe.number("'restarted' in ui.instrument.faults"):
            return None
        trace = self.command("status")["last_error"]
        self.command("acknowledge restarted")
        self.run(600)
        return trace

    def _take_lines(self) -> None:
        received = self.pico.received
        while not received.startswith(b"Traceback") and (end := received.find(b"\n") + 1):
            line = bytes(received[:end])
            del received[:end]
            try:
                _, kind, payload = parse_line(line)
            except DamagedLine:
                continue  # a line for a person, or one that was cut short while the host was away
            if kind == "data":
                self.rows.append((self.pico.now_ms, dict(zip(self._columns, payload))))
            elif kind != "item":
                self._columns = payload.get("columns", self._columns)
                self._answers.append(payload)

    def _on_transfer(self, bus: int, address: int) -> None:
        if address == THERMOMETER:
            self._scanned = True
        elif bus == self.bench.wiring["DISPLAY_BUS"][0]:
            picture = self.bench.panel.picture()
            if picture != self.picture:
                self.picture = picture
                self._changes_ms.append(self.pico.now_ms)
                self._slept_at_change_ms = self.pico.slept_ms

    def _on_watchdog(self, offset: int, value: int) -> None:
        """The loop feeds the watchdog once a step, so the busy time between two feeds is one step."""
        if offset != _WATCHDOG_LOAD:
            return
        if self.doing and self._step_began_ms is not None and not self._wrote_flash:
            self.steps.append(Step(self.pico.busy_ms - self._step_began_ms, self.doing))
        self._begin_step()
        if self._scanned and self.skip_ms:
            self.pico.mcu.clock.tick(self.skip_ms * 1e6)
        self.probe.between_steps()
        self._wrote_flash = self._scanned = False

    def _begin_step(self) -> None:
        self._step_began_ms = self.pico.busy_ms

    def _on_flash_command(self) -> None:
        if self.pico.mcu.ssi._tx_buffer.startswith(_FLASH_WRITES):
            self._wrote_flash = True


def _spy(target: object, method: str, listener: Callable[..., object]) -> None:
    original = getattr(target, method)

    def call(*arguments: object) -> object:
        listener(*arguments)
        return original(*arguments)

    setattr(target, method, call)
