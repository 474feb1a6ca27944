"""A simulated instrument, as the front ends and the tests hold it. Its time passes only in `run`."""

import base64
import heapq
import itertools
import os
import tempfile
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Self

from fluemeter import settings
from fluemeter_host import board_file
from fluemeter_host.device_files import device_files
from fluemeter_host.errors import UserError
from fluemeter_host.simulator.models import events
from fluemeter_host.simulator.models.unit import Unit
from fluemeter_host.simulator.process import Process, SimulatorError

KEY_S, LONG_KEY_S, KEY_GAP_S = 0.1, 2.5, 0.15
_BENCH_HEAP_KB = 800
_FILE_SYSTEM_KB = {"pico": 1408, "picow": 848, "pico2": 3072, "esp32": 2048, "esp32s3": 2048}
_FIRMWARE_KB = 540
_SLICE_US = 30_000_000
_CALIBRATION_AGE_S = 30 * 86400
_FACTORY_CALLS = ("Store", "load", "save", "preset", "checked")  # of the firmware's, by `shims.factory`

# The firmware keeps these two in local variables. Noting them as they are made lets `evaluate` look at
# them as a debugger would, and leaves the serial port to its user.
_NOTE_OBJECTS = """
def _note(name, cls):
    init = cls.__init__
    def noting(self, *args, **options):
        init(self, *args, **options)
        globals()[name] = self
    cls.__init__ = noting
import fluemeter
_note("instrument", __import__("fluemeter.instrument.core", None, None, ["Instrument"]).Instrument)
_note("ui", __import__("fluemeter.ui.shell", None, None, ["Ui"]).Ui)
"""


@dataclass(frozen=True)
class Setup:
    """How the instrument is built and what it holds at power-on."""

    board: str | Path = "pico"  # one of ours by name, or a user's board file
    panel: str = "sh1106"
    state_dir: Path | None = None
    time_s: int | None = None  # what the DS3231 is set to
    calibrated: bool = True
    factory_settings: dict[str, Any] = field(default_factory=lambda: {"region": "other"})  # for a new state
    settings: dict[str, Any] = field(default_factory=dict)  # for any state
    linear_o2: bool = False
    unit: int | None = None  # draws real parts' tolerances; see `models.unit`
    traits: dict[str, float] = field(default_factory=dict)  # fixes some of them
    knows_t90: bool = True  # False for a calibration that has not learnt the response times
    firmware_dir: Path | None = None  # another release's tree, with firmware/ and boards/ in it
    seed: int = 1
    compiled: bool = False  # run what `flash` installs, so that no heap goes on compiling
    heap_kb: int | None = None
    flash_kb: int | None = None  # the room for records; by default what the processor has
    start_ticks_ms: int = 0
    shortest_sleep_ms: int = 0
    main: str | None = None  # source to run in place of the firmware's main.py
    before_main: str = ""


def _ssd1306_driver() -> Path | None:
    library = os.environ.get("MICROPYTHON_LIB")
    driver = Path(library or "") / "micropython/drivers/display/ssd1306/ssd1306.py"
    return driver if library and driver.is_file() else None


def _sources(setup: Setup) -> dict[str, Path]:
    if setup.firmware_dir is None:
        return device_files()
    tree = Path(setup.firmware_dir)
    if not (tree / "firmware/main.py").is_file():
        raise ValueError(f"{tree} has no firmware/main.py")
    return {
        source.relative_to(base).as_posix(): source
        for base, folder in ((tree / "firmware", tree / "firmware"), (tree, tree / "boards"))
        for source in folder.rglob("*")
        if source.suffix in (".py", ".txt")
    }


def _install_code(folder: Path, setup: Setup, board: board_file.Board) -> None:
    if setup.compiled:
        from fluemeter_host.install.bundle import firmware_files

        files = firmware_files(board=board)
    else:
        files = {name: source.read_bytes() for name, source in _sources(setup).items()}
        files[board_file.FITTED] = board.source()
    if driver := _ssd1306_driver():
        files["lib/ssd1306.py"] = driver.read_bytes()
    elif setup.settings.get("panel") == "ssd1306":
        raise UserError(
            "the SSD1306 panel needs micropython-lib's driver. Clone github.com/micropython/micropython-lib "
            "and set MICROPYTHON_LIB to its folder, or use the SH1106 panel."
        )
    if setup.main is not None:
        files["main.py"] = setup.main.encode()
    for name, data in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(data)


def _checked(chosen: dict[str, Any]) -> dict[str, Any]:
    return {key: settings.checked(key, value) for key, value in chosen.items()}


class Device:
    """`on_output(time_s, data)` takes the bytes that come out of the serial port."""

    def __init__(self, setup: Setup, on_output: Callable[[float, bytes], None]) -> None:
        Unit(setup.unit, setup.traits)  # refuses an unknown trait
        board = board_file.load(setup.board)
        self._squeezed = None
        if setup.compiled:
            from fluemeter_host.install.bundle import build

            if setup.firmware_dir:
                raise ValueError("another release's firmware can be run only as source")
            self._squeezed = build(board=board).squeezed
        self.boots = self.replugs = 0
        self._unplugged = False
        self.unsent_bytes = 0
        self._now_us = self._keys_free_us = 0
        self._cut_us = -1
        self._timeline: list[tuple[int, int, str]] = []
        self._order = itertools.count()
        with ExitStack() as stack:
            scratch = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="fluemeter-")))
            _install_code(scratch / "code", setup, board)
            self.state_dir = Path(setup.state_dir or scratch / "state").absolute()
            self.state_dir.mkdir(parents=True, exist_ok=True)
            options = vars(setup) | {
                "wiring": board.values,
                "board": board.name,
                "flash_kb": setup.flash_kb or _FILE_SYSTEM_KB[board.processor] - _FIRMWARE_KB,
                "firmware_dir": None,
                "short_names": {name: self.as_installed(f"x.{name}")[2:] for name in _FACTORY_CALLS},
                "state_dir": str(self.state_dir),
                "code_dir": str(scratch / "code"),
                "factory_settings": _checked(setup.factory_settings),
                "settings": _checked(setup.settings),
                "before_main": self.as_installed(_NOTE_OBJECTS * (setup.main is None)) + setup.before_main,
                "calibration_time_s": setup.time_s and setup.time_s - _CALIBRATION_AGE_S,
            }
            heap_kb = _BENCH_HEAP_KB + (setup.heap_kb or 1000)
            self._process = Process(options, heap_kb, lambda time_us, data: on_output(time_us / 1e6, data))
            stack.callback(self._process.close)
            self._cleanup = stack.pop_all()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def close(self) -> None:
        """Ends like a power cut: the firmware gets no chance to save anything."""
        self._cleanup.close()

    @property
    def now_s(self) -> float:
        """Simulated time since the first power-on."""
        return self._now_us / 1e6

    def run(self, seconds: float, until_line: bool = False) -> None:
        """Let time pass; with `until_line`, only until the firmware has ended a line of output."""
        end_us = self._now_us + round(seconds * 1e6)
        while self._now_us < end_us:
            until_us = min(
                end_us, self._now_us + _SLICE_US, self._timeline[0][0] if self._timeline else end_us
            )
            self._now_us, self.boots, crash, self.unsent_bytes = self._process.ask(
                "run", until_us, until_line
            )
            self._play_timeline()
            if crash:
                raise SimulatorError(
                    f"the firmware stopped at {self.now_s:.1f} s. Please report this:\n{crash}"
                )
            if until_line and self._now_us < until_us:
                return

    def _play_timeline(self) -> None:
        while self._timeline and self._timeline[0][0] <= self._now_us:
            self._process.ask("event", heapq.heappop(self._timeline)[2])

    def press(self, key: str, hold_s: float = KEY_S) -> None:
        """Press a key now, or once those pressed before it are up again."""
        events.parse(f"key:{key}")
        down_us = max(self._now_us, self._keys_free_us)
        up_us = down_us + round(hold_s * 1e6)
        heapq.heappush(self._timeline, (down_us, next(self._order), f"press:{key}"))
        heapq.heappush(self._timeline, (up_us, next(self._order), f"release:{key}"))
        self._keys_free_us = up_us + round(KEY_GAP_S * 1e6)
        self._play_timeline()

    def event(self, event: str) -> None:
        """One of `models.events`. Raises ValueError for any other."""
        verb, target, _ = events.parse(event)
        if verb in ("key", "hold"):
            self.press(target, KEY_S if verb == "key" else LONG_KEY_S)
        elif verb == "send":
            if self._cut_us == self._now_us:  # let the cut happen first, or it takes the command with it
                self.run(0.001)
            self.send(f"{target}\n".encode())
        else:
            if verb == "power-cut":
                self._cut_us = self._now_us
            elif verb == "host":
                self.replugs += self._unplugged and target != "unplugged"
                self._unplugged = target == "unplugged"
            self._process.ask("event", event)

    def gas(self, **truth: float) -> None:
        """What is at the probe's tip; this puts the burner out."""
        self._process.ask("gas", truth)

    def burner(self, **controls: Any) -> None:
        """Light the burner and set its controls; see `models.burner`."""
        self._process.ask("burner", controls)

    def refit(self, unit: int | None) -> None:
        """Restart as another unit, with its own calibration. Settings, records and the burner stay."""
        self._process.ask("refit", unit)

    def send(self, data: bytes) -> None:
        self.unsent_bytes += len(data)
        self._process.ask("send", base64.b64encode(data).decode())

    def frame(self) -> bytes:
        """What the panel shows; see `pictures`."""
        return base64.b64decode(self._process.ask("picture"))

    def probe(self, reset_peaks: bool = False) -> dict[str, Any]:
        """What someone at the bench could measure without the firmware's help."""
        return self._process.ask("probe", reset_peaks)

    def traits(self) -> dict[str, float]:
        """This unit's; see `models.unit`."""
        return self._process.ask("traits")

    def heap(self) -> dict[str, int]:
        return self._process.ask("heap")

    def evaluate(self, expression: str) -> Any:
        """The value of an expression inside the MicroPython process, in the types that JSON has."""
        return self._process.ask("evaluate", expression)

    def as_installed(self, code: str) -> str:
        """Code that looks into the firmware, with the short names that compiled firmware has."""
        return self._squeezed.renamed(code) if self._squeezed else code

    def peek(self, expression: str) -> Any:
        """`evaluate` for an expression about `instrument`; None while the firmware is starting."""
        return self.evaluate(f"({self.as_installed(expression)}) if globals().get('instrument') else None")

    def execute(self, statements: str) -> None:
        self._process.ask("execute", statements)
