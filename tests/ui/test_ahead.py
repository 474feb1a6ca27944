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
