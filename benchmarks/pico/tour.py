"""A walk through every screen on the keys, while measuring and streaming: key delay, loop steps and heap."""

from collections.abc import Iterator
from typing import NamedTuple

from benchmarks.pico.figures import Figure
from benchmarks.pico.instrument import Instrument
from benchmarks.pico.measuring import REGION
from fluemeter.activities.catalogue import Entry, entries
from fluemeter_host.device_files import device_files
from fluemeter_host.simulator.models.bench import KEYS

# Each walk starts on the main page. A move is a key, or the text key of a menu row to choose, or a serial
# command after ">". A number of seconds passes quickly, with a reading every 2 s.
_Walk = tuple[str | int, ...]
_PLAY: _Walk = (10, "ok", 30, "ok", 10, "down", "ok", ">status", "back", "ok")


def _through_test(entry: Entry) -> _Walk:
    foreign = () if entry.is_for(REGION) else ("menu.foreign",)
    return ("back", "menu.tests", *foreign, "act." + entry.name, *["key.start"] * bool(entry.asks), *_PLAY)


WALKS: dict[str, _Walk] = {
    "hold": ("up", "up", "ok"),
    "pages": ("down",) * 8,
    "fuel": ("back", "set.fuel", "fuel.own", "own.mixture"),
    "graph": ("back", "menu.graph", "down"),
    "edit": ("back", "set.o2_ref_pct", "up", "ok", "set.method", "ok"),
    "settings": ("back", "menu.settings", "group.limits", "back", "menu.clock"),
    "first-start": (">set region unset", "ok", "back", ">set region " + REGION, ">set method bs845"),
    "calibrate": ("back", "menu.cells", "ok", "ok", "cells.zero", "ok", 10),
    "log": (">log start", ">help", ">backup"),
    # One test for each module that runs tests.
    **{entry.name: _through_test(entry) for entry in {e.module: e for e in entries() if e.listed}.values()},
    "hand-over": (">start us", 30, ">take", "down", "ok", "down", "back", "ok"),
    "oil-traces": (">start smoke", *[">answer 1"] * 3, "ok", "ok"),
    "tune-questions": ("back", "menu.tune", "ok", "ok"),
    "tune": (">start tune", 30, "down", "down", "ok", 10, "ok", "up", "ok", ">status"),
    "records": (
        "back",
        "group.records",
        "rec.saved",
        "ok",
        "down",
        "down",
        "down",
        "ok",
        "ok",
        ">tests",
        ">log stop",
    ),
    "ticket": ("back", "group.records", "rec.last-ticket"),
    "alarm": (">set co_alarm_ppm 10", 8, "ok", ">set co_alarm_ppm 400"),
}
GO_HOME = "ui.instrument.cancel(); ui.held = None; ui.home()"
_SCREENS = "fluemeter/ui/screens/"
_SKIP_MS = 2000
_NOTICED_MS = 120  # the screen looks at the instrument every 100 ms


class Stop(NamedTuple):
    """What one move of a walk led to. The delays are None unless a key changed the screen."""

    name: str
    first_pixels_ms: float | None
    whole_frame_ms: float | None
    heap_bytes: int
    modules: list[str]
    picture: bytes


class Tour:
    def __init__(self, instrument: Instrument) -> None:
        self.stops: list[Stop] = []
        self.errors: list[str] = []  # that the firmware recorded
        self._lost: list[str] = []
        self._instrument = instrument

    def walk(self, title: str) -> None:
        instrument = self._instrument
        self.go_home()
        for count, move in enumerate(WALKS[title], 1):
            name = instrument.doing = f"{title} {count}: {move}"
            try:
                first_ms, finished_ms = self._make(move) or (None, None)
            except LookupError as error:
                self._lost.append(f"{name} ({error})")
                return
            heap_bytes, modules = instrument.live_heap_bytes(), instrument.loaded_modules()
            self.stops.append(Stop(name, first_ms, finished_ms, heap_bytes, modules, instrument.picture))
            if error_text := instrument.take_error():
                self.errors.append(f"{name}: {error_text}")
                return

    def go_home(self) -> None:
        self._instrument.doing = "back to the main page"
        self._instrument.probe.execute(GO_HOME)
        self._instrument.settle(_NOTICED_MS)

    def figures(self, whole: bool) -> Iterator[Figure]:
        """`whole` says that all the walks were made."""
        stops = self.stops
        # For a key that loads a screen or saves, the first pixels only acknowledge it.
        slowest = max(stops, key=lambda stop: stop.first_pixels_ms or 0)
        yield Figure("Key press to changed pixels", slowest.first_pixels_ms, "ms", 100, note=slowest.name)
        slowest = max(stops, key=lambda stop: stop.whole_frame_ms or 0)
        yield Figure("Key press to the finished screen", slowest.whole_frame_ms, "ms", 250, note=slowest.name)
        times_ms = sorted(stop.whole_frame_ms for stop in stops if stop.whole_frame_ms)
        late = f"{sum(time_ms > 250 for time_ms in times_ms)} of {len(times_ms)} keys miss the budget"
        yield Figure("The same, the median", times_ms[len(times_ms) // 2], "ms", note=late)
        heaviest = max(stops, key=lambda stop: stop.heap_bytes)
        yield Figure(
            "Live heap at its peak, any screen", heaviest.heap_bytes / 1000, "kB", 140, note=heaviest.name
        )
        yield Figure("Errors on the tour", len(self.errors), "", 0, note="\n".join(self.errors))
        yield Figure("Walks that lost their way", len(self._lost), "", 0, note="; ".join(self._lost))
        if whole:
            unseen = sorted(set(_screen_names()).difference(*(stop.modules for stop in stops)))
            yield Figure("Screen modules that no walk reached", len(unseen), "", 0, note=" ".join(unseen))

    def _make(self, move: str | int) -> tuple[float, float] | None:
        instrument = self._instrument
        if isinstance(move, int):
            instrument.skip_ms = _SKIP_MS
            instrument.run(move * 1000)
            instrument.skip_ms = 0
        elif move.startswith(">"):
            instrument.command(move[1:])
        elif move in KEYS:
            return instrument.press(move)
        else:
            self._point_at(move)
            return instrument.press("ok")
        instrument.settle(_NOTICED_MS)
        return None

    def _point_at(self, label: str) -> None:
        probe = self._instrument.probe
        rows = "ui.stack[-1].items if ui.stack and hasattr(ui.stack[-1], 'items') else ()"
        labels = probe.text(f"'|'.join(r[0] if type(r[0]) is str else r[0][0] for r in ({rows}))").split("|")
        if label not in labels:
            raise LookupError("the rows are " + " ".join(labels))
        probe.execute(f"ui.stack[-1].index = {labels.index(label)}; ui._dirty = True")
        self._instrument.settle(_NOTICED_MS)


def _screen_names() -> list[str]:
    paths = [path for path in device_files() if path.startswith(_SCREENS) and "__init__" not in path]
    return [path.removesuffix(".py").replace("/", ".") for path in paths]
