"""The way from a saved test to its QR ticket, for the screens that offer one."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Generator, Iterator

    from fluemeter.contracts import Record
    from fluemeter.loader import Owner
    from fluemeter.ui.shell import Ui


def showing_ticket(ui: "Ui", number: int) -> "Iterator[None]":
    ui.open("ticket", (yield from _reading(ui, number)))


def preparing_ticket(owner: "Owner", ui: "Ui", test: "Record | int | None") -> "Generator[None, None, None]":
    """Work for `Screen.ahead`. `test` is a record or its number; None is the newest."""
    record = test if isinstance(test, dict) else (yield from _reading(ui, test))
    if record:
        module = yield from owner.loading("fluemeter.ui.screens.ticket")
        yield from module.preparing(ui, record)


def _reading(ui: "Ui", number: int | None) -> "Generator[None, None, Record | None]":
    store = ui.instrument.store
    try:
        yield from store.opening()
        number = number or store.neighbour(None, -1)
        yield
        return ui.instrument.saved_test(number) if number else None
    finally:
        store.release()
