"""The loop survives errors and hangs, and lets mpremote in."""

import pytest

from tests.rig import Rig
from tests.scenes import FLUE, assert_reads, faults, into_flue

BOARDS = ["pico", "esp32", "esp32s3"]


@pytest.mark.parametrize("board", BOARDS)
def test_ctrl_c_stops_the_pumps_and_the_watchdog_does_not_cut_in(board):
    with Rig(board=board) as rig:
        into_flue(rig, co_ppm=3000)
        bench = rig.probe()
        assert bench["sample_pump"] and bench["purge_pump"] and bench["watchdog_ms"]
        rig.send(b"\x03")
        rig.run(600)
        bench = rig.probe()
        assert not (bench["running"] or bench["sample_pump"] or bench["purge_pump"] or bench["buzzer"])
        assert bench["boots"] == 1
        assert not any(rig.frame()), "the last numbers must not stay lit"


def test_the_first_screen_is_lit_before_the_instrument_is_built():
    slow = "import time, fluemeter.instrument.core as core\ncore.Instrument = lambda *_: time.sleep_ms(5000)"
    with Rig(before_main=slow) as rig:
        rig.run(1)
        assert rig.probe()["panel_on"] and any(rig.frame())


def test_back_held_at_power_on_leaves_the_watchdog_unarmed():
    with Rig() as rig:
        rig.event("press:back")
        rig.run(0.5)
        rig.event("release:back")
        rig.run(5)
        assert rig.probe()["running"] and not rig.probe()["watchdog_ms"]


@pytest.mark.parametrize("board", BOARDS)
def test_a_hang_ends_in_a_restart_that_is_reported(board):
    with Rig(board=board) as rig:
        rig.zero()
        assert faults(rig) == []
        rig.event("hang")
        rig.run(15)
        status = rig.command("status")
        assert rig.probe()["boots"] == 2
        assert "restarted" in status["faults"]
        assert "watchdog" in status["last_error"]


@pytest.mark.parametrize("event", ["raise:bus", "raise:display-bus"])
def test_an_exception_is_recorded_shown_and_outlived(event):
    with Rig() as rig:
        into_flue(rig)
        rig.event(event)
        rig.run(3)
        assert faults(rig) == ["restarted"]
        assert_reads(rig.command("read"), FLUE)
        assert rig.probe()["boots"] == 1
        assert any(rig.frame())
        rig.event("power-cut")
        rig.run(2)
        assert "RuntimeError" in rig.command("status")["last_error"]


def test_an_exception_in_a_command_gets_an_answer():
    with Rig() as rig:
        rig.zero()
        rig.execute("instrument.health = None")
        assert "internal error" in rig.command("status")["error"]
        assert rig.command("identify")["product"] == "fluemeter"


def test_an_error_that_keeps_coming_restarts_the_board():
    with Rig() as rig:
        rig.zero()
        rig.execute("instrument.sensors.step = None")
        rig.run(5)
        assert rig.probe()["boots"] == 2
        assert faults(rig) == ["restarted"]
        rig.zero()


def test_it_restarts_even_if_there_is_no_heap_to_end_the_log():
    with Rig() as rig:
        rig.zero()
        rig.command("log start")
        rig.execute("instrument.sensors.step = None; instrument.store._log.flush = lambda: bytearray(10**8)")
        rig.run(5)
        assert rig.probe()["boots"] == 2
        assert faults(rig) == ["restarted"]


@pytest.mark.parametrize("wrap_s", [1, 20, 60])
def test_the_ticks_may_wrap_at_any_time(wrap_s):
    with Rig(start_ticks_ms=2**30 - wrap_s * 1000) as rig:
        rig.command("stream")
        into_flue(rig)
        rows = rig.rows()
        steps = [later["elapsed_s"] - row["elapsed_s"] for row, later in zip(rows, rows[1:])]
        assert steps == pytest.approx([1] * len(steps), abs=0.1)
        assert_reads(rows[-1], FLUE)
        assert rig.probe()["boots"] == 1


@pytest.mark.parametrize("event", ["raise:bus", "raise:display-bus"])
def test_an_exception_during_start_up_is_recorded_and_outlived(event):
    with Rig() as rig:
        rig.event(event)
        rig.zero()
        assert faults(rig) == ["restarted"]
        assert any(rig.frame())


@pytest.mark.parametrize(("event", "goes_on"), [("hang", True), ("power-cut", False)])
def test_the_log_goes_on_after_the_watchdog(event, goes_on):
    with Rig() as rig:
        rig.zero()
        rig.command("log start")
        rig.event(event)
        rig.run(15)
        assert rig.evaluate("instrument.logging") == goes_on


def test_a_soft_reset_after_the_watchdog_is_no_second_alarm():
    with Rig() as rig:
        rig.run(5)
        rig.event("hang")
        rig.run(15)
        rig.send(b"\x03")
        rig.run(1)
        assert not rig.evaluate("main['boards'].build().watchdog_fired")
