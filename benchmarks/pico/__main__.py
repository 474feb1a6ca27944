"""The command line of the emulated-Pico benchmark."""

import re
import sys
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TextIO

import click

from benchmarks.pico import core, measuring, profiling
from benchmarks.pico.emulator import Pico
from benchmarks.pico.figures import Figure
from benchmarks.pico.instrument import Instrument, pico_build
from benchmarks.pico.tour import WALKS, Tour
from fluemeter_host.errors import UserError
from fluemeter_host.install import bundle
from fluemeter_host.install.release import dotted
from fluemeter_host.install.uf2 import PicoImage
from fluemeter_host.simulator.pictures import save_png

_PARTS = ("core", "measuring", "screens", "small-heap")


@click.command()
@click.option(
    "--image",
    "uf2",
    envvar="PICO_UF2",
    type=click.Path(exists=True, dir_okay=False, path_type=Path),
    help="A stock RPI_PICO image of MicroPython. Default: $PICO_UF2.",
)
@click.option("--only", "parts", type=click.Choice(_PARTS), multiple=True, help="Run just this part.")
@click.option("--walk", "walks", type=click.Choice(list(WALKS)), multiple=True, help="Take just this walk.")
@click.option(
    "--heap-kb",
    "heaps_kb",
    type=click.IntRange(50, 240),
    multiple=True,
    default=(160, bundle.HEAP_KB),
    help="A small heap. Default: a plain ESP32's 160, and the least that flash accepts.",
)
@click.option("--frozen", is_flag=True, help="The image has the firmware frozen in, so install none.")
@click.option("--hurried", is_flag=True, help="Do nothing ahead, as if each key came without a pause.")
@click.option("--profile", is_flag=True, help="Also show time by part and by screen, and heap by module.")
@click.option(
    "--watch", metavar="MODULE.CLASS.METHOD", multiple=True, help="Profile this too: ui.home.Home.draw"
)
@click.option("--pictures", type=click.Path(file_okay=False, path_type=Path), help="Save each screen here.")
@click.option("--exec", "script", type=click.File(encoding="utf-8"), help="Only run this script; - is stdin.")
def _main(script: TextIO | None, **options: Any) -> None:
    """Measure the compiled firmware on an emulated Pico. The exit status is 1 if a budget is missed."""
    if options["uf2"] is None:
        raise click.UsageError("set PICO_UF2 to the RPI_PICO .uf2 file from micropython.org.")
    run = _Run(**options)
    if script:
        print(run.idle_pico().execute(script.read()), end="")
        return
    missed = [figure.name for figure in run.figures() if figure.missed]
    print("\nMissed: " + "; ".join(missed) if missed else "\nEvery budget is met.")
    sys.exit(bool(missed))


@dataclass
class _Run:
    uf2: Path
    parts: tuple[str, ...]
    walks: tuple[str, ...]
    heaps_kb: tuple[int, ...]
    frozen: bool
    hurried: bool
    profile: bool
    watch: tuple[str, ...]
    pictures: Path | None

    def figures(self) -> list[Figure]:
        image = PicoImage(self.uf2)
        parts = self.parts or (("screens",) if self.walks else _PARTS)
        print(f"rp2040py at 125 MHz, MicroPython {dotted(image.version)}. Times are emulated,")
        print("with I2C wire time added and no flash wait states; a real Pico will be somewhat slower.\n")
        figures = []
        if not self.frozen:
            flash_kib = image.bytes_taken(pico_build().files) / 1024
            figures += _show([Figure("Flash taken by the firmware", flash_kib, "KiB", 350)])
        if "core" in parts:
            figures += _show(core.figures(self.idle_pico()))
        if "measuring" in parts or "screens" in parts:
            figures += self._whole_instrument("measuring" in parts, "screens" in parts)
        if "small-heap" in parts:
            figures += _show(map(self._in_a_small_heap, self.heaps_kb))
        return figures

    def idle_pico(self) -> Pico:
        """The firmware is there to be imported, but does not run."""
        if self.frozen:  # main.py does not follow a failed boot.py
            return Pico(self.uf2, {"boot.py": b"raise KeyboardInterrupt"})
        return Pico(
            self.uf2, {path: data for path, data in pico_build().files.items() if path != bundle.MAIN}
        )

    def _whole_instrument(self, plateau: bool, screens: bool) -> list[Figure]:
        instrument = Instrument(self.uf2, measuring.settings(), self.frozen)
        figures = _show(measuring.start(instrument))
        if plateau:
            figures += _show(measuring.plateau(instrument))
        measuring.stream_and_rest(instrument)
        figures += _show([Figure("Live heap on the main page", instrument.live_heap_bytes() / 1000, "kB")])
        resident, tour = instrument.loaded_modules(), Tour(instrument)
        if self.hurried:
            instrument.probe.execute("ui._ahead._has_room = False")
        if screens:
            self._walk(tour)
            figures += _show(tour.figures(whole=not self.walks))
        duration_ms, doing = max(instrument.steps)
        figures += _show([Figure("Longest loop step, flash writes aside", duration_ms, "ms", 40, note=doing)])
        if self.pictures:
            self.pictures.mkdir(parents=True, exist_ok=True)
            for number, stop in enumerate(tour.stops, 1):
                save_png(stop.picture, self.pictures / f"{number:03}.png")
        if self.profile or self.watch:
            profiling.moves(instrument, tour.stops, resident)
            if plateau:
                profiling.loop_parts(instrument, self.watch)
            if plateau and not self.frozen:
                profiling.modules(self.uf2, pico_build(), resident)
        return figures

    def _in_a_small_heap(self, heap_kb: int) -> Figure:
        name = f"Errors on the tour with a heap of {heap_kb} kB"
        instrument = Instrument(self.uf2, measuring.settings(), self.frozen, heap_kb)
        tour = Tour(instrument)
        try:
            list(measuring.start(instrument))
            measuring.stream_and_rest(instrument)
            self._walk(tour)
        except RuntimeError as error:
            tour.errors.append(f"start-up: {error}")
        note = "; ".join(
            re.sub(r":.*MemoryError.*", ": MemoryError", text, flags=re.DOTALL) for text in tour.errors
        )
        return Figure(name, len(tour.errors), "", 0, note=note)

    def _walk(self, tour: Tour) -> None:
        with click.progressbar(self.walks or WALKS, label="Walking", file=sys.stderr) as titles:
            try:
                for title in titles:
                    tour.walk(title)
                tour.go_home()
            except RuntimeError as error:  # the firmware or the probe has stopped
                tour.errors.append(f"{title}: {error}")


def _show(figures: Iterable[Figure]) -> list[Figure]:
    shown = []
    for figure in figures:
        print(figure, flush=True)
        shown.append(figure)
    return shown


if __name__ == "__main__":
    try:
        _main(prog_name="python -m benchmarks.pico")
    except (UserError, RuntimeError, TimeoutError) as error:
        sys.exit(f"bench: {error}")
