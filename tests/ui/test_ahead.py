"""Work that is done ahead of a key never changes what the key leads to."""

import pytest

from tests.rig import Rig
from tests.ui.visit import FLUE_GAS, choose

PREPARED = "bool(getattr(sys.modules.get('fluemeter.ui.screens.ticket'), '_prepared', None))"


def ticket_after(rig, meanwhile):
    """The picture of the newest test's ticket, with a command sent while its row waits for OK."""
    rig.key("back")
    choose(rig, "group.records")
    rig.key("down")
    rig.run(2)
    prepared = rig.evaluate(PREPARED)
    if meanwhile:
        rig.command(meanwhile)
    rig.key("ok")
    rig.run(2)
    assert rig.evaluate("ui.stack[-1].module") == "ticket"
    picture = rig.frame()
    rig.key("back", hold_s=1.5)
    return prepared, picture


@pytest.mark.parametrize("meanwhile", ["", "save", "set temp_unit f", "set language de"])
def test_a_ticket_is_the_same_whether_or_not_it_was_worked_out_ahead(meanwhile):
    with Rig() as rig:
        rig.zero()
        rig.gas(**FLUE_GAS)
        rig.run(20)
        rig.command("save")
        prepared, ahead = ticket_after(rig, meanwhile)
        assert prepared
        rig.execute("ui._ahead._has_room = False")
        assert ticket_after(rig, "") == (False, ahead)


def test_a_row_that_is_passed_leaves_nothing_loaded():
    with Rig(compiled=True, settings={"region": "uk"}) as rig:
        rig.zero()
        rig.run(8)
        resident = set(rig.evaluate("list(sys.modules)"))
        for key in ("back", "down", "ok"):
            rig.key(key)
            rig.run(1)
        assert "_commissioning" in rig.evaluate("list(sys.modules)")
        rig.key("down")
        rig.run(1)
        assert "_commissioning" not in rig.evaluate("list(sys.modules)")
        rig.key("back", hold_s=1.5)
        assert set(rig.evaluate("list(sys.modules)")) <= resident


def test_a_finished_test_frees_the_code_that_measured():
    with Rig(compiled=True) as rig:
        rig.zero()
        rig.command("start us")
        rig.run(1)
        assert "_flue" in rig.evaluate("list(sys.modules)")
        assert rig.command("take")["done"]
        rig.run(1)
        assert "_flue" not in rig.evaluate("list(sys.modules)")


def test_a_result_that_the_serial_line_has_saved_is_not_saved_again_as_live_readings():
    with Rig() as rig:
        rig.zero()
        for line in ("start smoke", "answer 5", "answer 5", "answer 5", "answer yes", "save"):
            rig.command(line)
        rig.run(2)
        rig.key("down")
        rig.run(2)
        assert rig.evaluate("ui.stack[-1]._heading") == "Test 1"
        rig.keys("back ok")
        rig.run(1)
        assert rig.command("storage")["tests"] == 1


def test_a_newest_test_that_cannot_be_worded_leaves_the_records_menu_working():
    with Rig() as rig:
        rig.zero()
        check = {"step": "", "key": "co_ppm", "value": None, "limit": 1, "bound": "max", "verdict": "fail"}
        rig.execute(f"instrument.store.add_test(dict(instrument.test_record(), checks=[{check}]))")
        rig.key("back")
        choose(rig, "group.records")
        rig.run(2)
        assert rig.evaluate("ui.stack[-1].module") == "records"
        assert rig.command("status")["last_error"] is None
