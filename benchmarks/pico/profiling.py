"""Where the time and the heap go."""

import json
from collections import defaultdict
from pathlib import Path

from benchmarks.pico.emulator import Pico
from benchmarks.pico.instrument import Instrument
from benchmarks.pico.measuring import WINDOW_MS
from benchmarks.pico.probe import MARK
from benchmarks.pico.tour import Stop
from fluemeter_host.install import bundle, names

_PARTS = ("loop: instrument", "loop: screen and keys", "loop: display", "loop: serial line")
_TIMED = f"""
def timed(function, number):
    def call(*arguments):
        {MARK} = number
        try:
            return function(*arguments)
        finally:
            {MARK} = 0
    return call
loop._parts = tuple(timed(part, 1 + index) for index, part in enumerate(loop._parts))
"""
_WEIGH = """
import gc, json, sys, time
from fluemeter import loader
def weigh(name, action, *arguments):
    gc.collect()
    before, began = gc.mem_alloc(), time.ticks_us()
    action(*arguments)
    took = time.ticks_diff(time.ticks_us(), began)
    gc.collect()
    print(json.dumps((name, gc.mem_alloc() - before, took / 1000)))
weigh('(all names)', loader.learn_names)
for name in RESIDENT:
    weigh(name, __import__, name, None, None, True)
for name, needs in ON_DEMAND:
    with loader.Owner():
        for other in needs:
            __import__(other, None, None, True)
        weigh(name, __import__, name, None, None, True)
"""


def loop_parts(instrument: Instrument, watched: tuple[str, ...]) -> None:
    """Leaves timers in the firmware, which slow it: take the figures first."""
    parts = (*_PARTS, *watched)
    probe, pico = instrument.probe, instrument.pico
    instrument.doing = None
    probe.execute("import time; gc.collect()")
    pause_us = probe.number("-time.ticks_diff(time.ticks_us(), gc.collect() or time.ticks_us())")
    print(f"\nCollecting the heap takes at least {pause_us / 1000:.1f} ms.")
    probe.execute(_TIMED)
    for number, name in enumerate(watched, 1 + len(_PARTS)):
        method = "__import__('fluemeter.{}', None, None, True).{}.{}".format(*name.rsplit(".", 2))
        probe.execute(f"{method} = timed({method}, {number})")
    instrument.run(300)
    calls: dict[str, list[float]] = defaultdict(list)
    open_calls: list[tuple[int, float]] = []

    def mark(number: int) -> None:
        if number:
            open_calls.append((number, pico.busy_ms))
        elif open_calls:
            number, began_ms = open_calls.pop()
            calls[parts[number - 1]].append(pico.busy_ms - began_ms)

    probe.on_mark = mark
    wire_ms = instrument.wiring.wire_ms
    instrument.run(WINDOW_MS)
    print("\nMeasuring and streaming. A time includes what the part calls, and any collection of the heap.")
    print(f"{'':<44}{'busy %':>8}{'calls/s':>9}{'median ms':>11}{'longest ms':>12}")
    for name in parts:
        if times_ms := sorted(calls[name]):
            print(
                f"{name:<44}{100 * sum(times_ms) / WINDOW_MS:8.1f}{1000 * len(times_ms) / WINDOW_MS:9.1f}"
                f"{times_ms[len(times_ms) // 2]:11.2f}{times_ms[-1]:12.2f}"
            )
    print(
        f"{'of all that, I2C on the wire':<44}{100 * (instrument.wiring.wire_ms - wire_ms) / WINDOW_MS:8.1f}"
    )


def moves(instrument: Instrument, stops: list[Stop], resident: list[str]) -> None:
    longest_ms: dict[str, float] = defaultdict(float)
    for step in instrument.steps:
        longest_ms[step.doing] = max(longest_ms[step.doing], step.duration_ms)
    print(f"\n{'':<36}{'step ms':>8}{'key ms':>8}{'heap kB':>9}  modules that the move brought")
    for name in longest_ms:
        if all(stop.name != name for stop in stops):
            print(f"{name:<36}{longest_ms[name]:8.1f}")
    before = resident
    for stop in stops:
        key = "" if stop.whole_frame_ms is None else f"{stop.whole_frame_ms:.0f}"
        new = " ".join(name.removeprefix("fluemeter.") for name in stop.modules if name not in before)
        print(f"{stop.name:<36}{longest_ms[stop.name]:8.1f}{key:>8}{stop.heap_bytes / 1000:9.1f}  {new}")
        before = stop.modules


def modules(uf2: Path, build: bundle.Build, resident: list[str]) -> None:
    sizes = {name: len(data) for name, data in build.modules.items()}
    first = build.imports.needs(name for name in resident if name in sizes)
    later = [
        (name, needs[:-1])
        for name, needs in build.imports.to_read().items()
        if name not in first and "ssd1306" not in name and name != names.NAME
    ]
    files = {path: data for path, data in build.files.items() if path != bundle.MAIN}
    lines = Pico(uf2, files).execute(
        f"RESIDENT, ON_DEMAND = {first!r}, {later!r}\n{build.squeezed.renamed(_WEIGH)}", 120_000
    )
    print("\n* is loaded on the main page. The objects that the instrument makes of a module are extra.")
    print(f"{'Module':<48}{'heap B':>8}{'.mpy B':>8}{'import ms':>11}")
    for name, heap_bytes, import_ms in sorted(map(json.loads, lines.splitlines())):
        print(
            f"{name + ' *' * (name in resident):<48}{heap_bytes:8}{sizes.get(name, ''):>8}{import_ms:11.1f}"
        )
