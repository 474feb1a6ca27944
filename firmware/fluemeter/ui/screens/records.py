"""The records menu, and the saved tests one by one."""

from fluemeter.faults import REMARKS
from fluemeter.loader import Owner
from fluemeter.text import Refusal, has, t
from fluemeter.ui import Screen
from fluemeter.ui.keys import DOWN, OK, UP
from fluemeter.ui.readout import shown, when
from fluemeter.ui.saved import preparing_ticket
from fluemeter.ui.widgets import Menu, item

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Iterator

    from fluemeter.contracts import RawKey, Record
    from fluemeter.ui.ahead import Work
    from fluemeter.ui.canvas import Canvas
    from fluemeter.ui.shell import Ui

_GLANCE: "tuple[RawKey, ...]" = ("o2_pct", "co_ppm", "flue_temp_c")


def create(ui: "Ui") -> Menu:
    instrument = ui.instrument

    def next_job() -> "Iterator[None]":
        return instrument.changing("job", instrument.settings["job"] + 1)

    def toggle_log() -> None:
        if instrument.logging:
            instrument.stop_log()
        else:
            instrument.start_log()

    def log_state() -> str:
        return t("rec.running", instrument.store.log_number) if instrument.logging else t("rec.stopped")

    def interval() -> str:
        return "%d s" % instrument.settings["log_interval_s"]

    items = [
        item("rec.saved", "›", _browse, ui, False),
        item("rec.last-ticket", "", _browse, ui, True),
        item("set.job", lambda: str(instrument.settings["job"]), ui.open, "edit", "job"),
        item("rec.next-job", "", next_job),
        item("rec.log", log_state, toggle_log),
        item("set.log_interval_s", interval, ui.open, "edit", "log_interval_s"),
    ]
    return _Records(ui, t("group.records"), items)


class _Records(Menu):
    live = True

    def ahead(self) -> "Work | None":
        """From the first row on, as the ticket takes longer than a step down."""
        return (preparing_ticket, self.ui, None) if self.index < 2 else super().ahead()


def _browse(ui: "Ui", ticket: bool) -> "Iterator[None]":
    store = ui.instrument.store
    yield from store.opening()
    browser = _Browser(ui)
    ui.push(browser)  # first, so that closing it releases the store whatever happens
    newest = store.neighbour(None, -1)
    yield
    browser.show(newest)
    if ticket and browser.record:
        ui.open("ticket", browser.record)


class _Browser(Screen):
    """From the newest test backwards. One that cannot be read says so, and can be passed or deleted."""

    live = False
    repeats = True
    record: "Record | None" = None
    _number: "int | None" = None
    _error = ""

    def draw(self, canvas: "Canvas") -> None:
        record, settings = self.record, self.instrument.settings
        if self._number is None:
            canvas.title(t("rec.saved"))
            canvas.paragraph(t("rec.none"))
            canvas.hints()
            return
        canvas.title(t("rec.test", self._number), t("rec.job", record["job"]) if record else "")
        canvas.hints(t("key.view" if record else "key.delete"), None, " ")
        if not record:
            canvas.paragraph(self._error)
            return
        kind, verdict = record["kind"], record.get("verdict")
        canvas.row(0, t("act." + kind) if has("act." + kind) else kind)
        faults = [code for code in record["faults"] if code not in REMARKS]
        mark = t("verdict." + verdict) if verdict else t("rec.faults") if faults else ""
        if "check-failed" in faults:
            mark = t("rec.doubted", mark) if verdict else t("fault.check-failed")
        if mark:
            canvas.banner(mark, 47)
        canvas.row(1, when(settings, record["time_s"]))
        for reading in record["readings"][-1:]:
            for index, key in enumerate(_GLANCE[: 2 if mark else 3]):
                canvas.row(2 + index, t("q." + key), shown(settings, key, reading.get(key), t("no-value")))

    def key(self, key: int) -> None:
        if self._number is None:
            self.ui.close()
        elif key == UP or key == DOWN:
            store, step = self.instrument.store, -1 if key == DOWN else 1
            self.show(store.neighbour(self._number, step) or store.neighbour(None, step))
        elif key != OK:
            super().key(key)
        elif self.record:
            self.ui.open("record", self.record, self._ask_delete)
        else:
            self._ask_delete()

    def ahead(self) -> "Work | None":
        return Owner.loading, "fluemeter.ui.screens.record"

    def closed(self) -> None:
        self.record = None
        self.instrument.store.release()

    def show(self, number: "int | None") -> None:
        self._number, self.record = number, None
        if number is not None:
            try:
                self.record = self.instrument.saved_test(number)
            except Refusal as refusal:
                self._error = t(*refusal.args)

    def _ask_delete(self) -> None:
        # Keeping comes first: OK pressed once too often must not delete.
        items = [item("rec.keep", "", self.ui.close), item("rec.delete", "", self._delete)]
        self.ui.push(Menu(self.ui, t("rec.ask-delete", self._number), items))

    def _delete(self) -> None:
        ui, store, number = self.ui, self.instrument.store, self._number
        while ui.stack[-1] is not self:
            ui.close()
        if number is not None:
            store.delete_test(number)
            ui.toast(t("rec.deleted", number))
            self.show(store.neighbour(number, -1) or store.neighbour(None, 1))
