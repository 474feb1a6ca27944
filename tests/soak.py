"""Random faults and keys against the bench, across a tick wrap and under a capped heap.

    python -m tests.soak --hours 24

Each spell holds one gas while faults come and go and keys are pressed. Every streamed number is held
against the truth: it must lie between where the gas was and where it is, and once the cells have
caught up, on it. Between spells the faults are mended and the instrument must read right again.
"""

import argparse
import random
import statistics
import sys

from tests.carb import carb_loss_gross_pct
from tests.rig import Rig
from tests.scenes import AIR, assert_reads, tolerance

# A Pico's 246 kB, times the 1.5 by which the firmware is larger on a 64-bit computer; in KiB.
HEAP_KB = 360
_CATCH_UP_S = 90
_BLANK_WITHIN_S = 2
_NO_ON_CO_CELL = 0.04
_HEAP_NOISE_BYTES = 3000
_SCREENS = "[screen.module for screen in ui.stack]"

_PARTS = (
    "o2-cell co-cell no-cell flue-probe air-probe gas-adc temp-adc co-potentiostat no-potentiostat "
    "cell-thermometer display pressure-sensor ambient-sensor"
).split()
# What goes wrong, and what mends it.
_FAULTS = [(f"unplug:{part}", f"restore:{part}") for part in _PARTS] + [
    ("reverse:flue-probe", "restore:flue-probe"),
    ("reset:co-potentiostat", None),
    ("reset:no-potentiostat", None),
    ("reset:gas-adc", None),
    ("stick:bus", None),
    ("jam:bus", "restore:bus"),
    ("jam:display-bus", "restore:display-bus"),
    ("set:reference_v=2.2", "restore:reference"),
    ("set:battery_v=3.45", "set:battery_v=4"),
    ("host:stalled", "host:reading"),
]
# The keys reach the settings. These few describe the hardware, and a wrong one cannot be detected.
_HARDWARE_KEYS = ("o2_law", "no_cell", "panel")


def check_derived(row):
    """What derives from a blank is blank."""
    o2_pct, flue_temp_c, gross_pct = row["o2_pct"], row["flue_temp_c"], row["efficiency_gross_pct"]
    if None in (o2_pct, row["co_ppm"]):
        assert row["co_air_free_ppm"] is row["co_co2_ratio"] is None, row
    if None in (o2_pct, flue_temp_c):
        assert gross_pct is row["efficiency_net_pct"] is None, row
    elif row["air_temp_c"] is None:
        assert row["efficiency_net_pct"] is None, row
        if gross_pct is not None:
            # Only CARB's method needs no air probe.
            assert row["method"] == "ptc4", row
            loss_pct = carb_loss_gross_pct(o2_pct, flue_temp_c * 1.8 + 32)
            # The row is rounded, and the loss is steep in O2 as the probe leaves the flue.
            assert abs(100 - gross_pct - loss_pct) < 0.02 + loss_pct * 0.01 / (21 - o2_pct), row


class Soak:
    def __init__(self, rig: Rig, seed: int, may_tear: bool):
        self._may_tear = may_tear
        self.rig = rig
        self.rng = random.Random(seed)
        self.numbers = self.blanks = self.faults = self.keys = 0
        self.heap_bytes = []
        self._gas = AIR
        self._was = {key: [value] for key, value in AIR.items()}
        self._changed_s = 0.0
        rig.zero()
        rig.command("stream")
        self._settings = rig.command("get")
        self._execute("as_built = instrument.settings, instrument.calibration")

    def spell(self):
        rig, rng = self.rig, self.rng
        self._change_gas(
            {
                "o2_pct": rng.uniform(1.5, 12),
                "co_ppm": rng.choice([rng.uniform(15, 100), rng.uniform(100, 1800), 4000]),
                "no_ppm": rng.uniform(15, 200),
                "flue_temp_c": rng.uniform(110, 450),
                "air_temp_c": rng.uniform(5, 35),
            }
        )
        rig.set(cell_temp_c=rng.uniform(5, 35))
        self._run(_CATCH_UP_S)
        for _ in range(4):
            chosen = rng.sample(_FAULTS, rng.choice([1, 1, 2]))
            for event, _ in chosen:
                rig.event(event)
                self._run(rng.uniform(0, 3))
            self._press_keys()
            self._run(rng.uniform(2, 30))
            for _, undo in chosen:
                if undo:
                    rig.event(undo)
            self.faults += len(chosen)
            self._run(rng.uniform(5, 60))
        self._recover()

    def _change_gas(self, gas):
        self._was = {key: [self._gas[key], gas[key]] for key in gas}
        self._gas, self._changed_s = gas, self.rig.now_s
        self.rig.gas(**gas)

    def _press_keys(self):
        for _ in range(self.rng.randrange(25)):
            key = self.rng.choices(["up", "down", "ok", "back"], [2, 4, 3, 2])[0]
            self.rig.key(key, hold_s=self.rng.choice([0.05, 0.1, 0.1, 0.7]))
            self.keys += 1
            if not self._is_as_built():
                self._rows()  # wrong by the user's own word
                self._restore()
                self.rig.run(_BLANK_WITHIN_S)
                self._rows()

    def _is_as_built(self):
        now = self.rig.peek(f"[instrument.settings[key] for key in {_HARDWARE_KEYS}]")
        return now == [self._settings[key] for key in _HARDWARE_KEYS]

    def _execute(self, code):
        self.rig.execute(self.rig.as_installed(code))

    def _restore(self):
        self._execute("instrument.restore(*as_built)")

    def _rows(self):
        """An ESP32 cannot tell that the host has stalled, so a line may lose its middle."""
        return self.rig.rows(skip_torn=self._may_tear)

    def _run(self, seconds):
        self.rig.run(seconds)
        for row in self._rows():
            assert "restarted" not in row["faults"], self.rig.command("status")["last_error"]
            caught_up = row["elapsed_s"] - self._changed_s > _CATCH_UP_S
            for key, truth in self._gas.items():
                value = row[key]
                if value is None:
                    self.blanks += 1
                elif not (key == "air_temp_c" and "air-from-flue" in row["warnings"]):
                    low, high = (truth, truth) if caught_up else sorted(self._was[key])
                    if key == "co_ppm" and row["no_ppm"] is None:
                        high += _NO_ON_CO_CELL * max(
                            self._was["no_ppm"]
                        )  # uncorrected, as docs/faults.md says
                    assert low - tolerance(key, low) <= value <= high + tolerance(key, high), (
                        key,
                        truth,
                        row,
                    )
                    self.numbers += 1
            check_derived(row)

    def _recover(self):
        """In fresh air and from the main page, it must read right with no more help than a zero."""
        rig = self.rig
        rig.command("cancel")
        rig.command("log stop")
        self._change_gas(AIR)
        self._run(100)
        self._restore()
        rig.command("on")
        rig.command("zero")
        self._run(40)
        for _ in range(60):
            if not set(rig.command("status")["status"]) & set(AIR):
                break
            self._run(5)
        assert_reads(rig.command("read"), AIR)
        for _ in range(10):
            if rig.peek(_SCREENS) == ["home"]:
                if rig.peek("bool(ui.held)"):  # under hold, the code that saves is loaded too
                    rig.key("up")
                self._run(10)
                self.heap_bytes.append(rig.heap()["live_bytes"])
                break
            rig.key("back")
            self._run(1)


def soak(hours: float, seed: int, board: str = "pico", report=lambda soak: None) -> Soak:
    wrap_ms = int(hours * 3_600_000 / 3)
    options = {"heap_kb": HEAP_KB, "start_ticks_ms": 2**30 - wrap_ms, "shortest_sleep_ms": 20}
    with Rig(board=board, seed=seed, settings={"auto_off_min": 0}, compiled=True, **options) as rig:
        run = Soak(rig, seed, may_tear=board != "pico")
        while rig.now_s < hours * 3600:
            run.spell()
            report(run)
        assert rig.probe()["boots"] == 1
        assert run.numbers > run.blanks > 0
    return run


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--hours", type=float, default=24)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--board", default="pico")
    options = parser.parse_args()

    def report(run):
        print(f"{run.rig.now_s / 3600:5.1f} h, live heap {run.heap_bytes[-1:]}", end="\r", file=sys.stderr)

    run = soak(options.hours, options.seed, options.board, report)
    # Names are interned for good as each screen is first opened, so the first half is a warm-up.
    quarter = len(run.heap_bytes) // 4
    third, last = (
        statistics.median(run.heap_bytes[-2 * quarter : -quarter]),
        statistics.median(run.heap_bytes[-quarter:]),
    )
    print(f"\n{options.hours:g} simulated hours, {run.faults} faults, {run.keys} key presses, one tick wrap")
    print(f"{run.numbers} numbers, none false; {run.blanks} blanks; no error, no restart")
    print(f"live heap: {third:.0f} bytes in the third quarter, {last:.0f} in the last")
    if last > third + _HEAP_NOISE_BYTES:
        sys.exit("the heap grew")


if __name__ == "__main__":
    main()
