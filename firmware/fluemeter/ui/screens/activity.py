"""What the screens of procedures, tuning and the stack survey share: OK goes on, then saves; Back asks."""

from fluemeter.text import t
from fluemeter.ui import Screen
from fluemeter.ui.keys import BACK, DOWN, OK
from fluemeter.ui.saved import preparing_ticket, showing_ticket

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from fluemeter.contracts import Activity
    from fluemeter.ui.ahead import Work
    from fluemeter.ui.canvas import Canvas
    from fluemeter.ui.shell import Ui


class ActivityScreen(Screen):
    """Up and Down count in `page`, which starts again at 0 when the activity ends.

    Once the result is saved, they show its QR ticket. Each activity's status has a type of its own.
    """

    def __init__(self, ui: "Ui", activity: "Activity") -> None:
        super().__init__(ui)
        self.activity = activity
        self.page = 0
        self._ended = False

    def draw(self, canvas: "Canvas") -> None:
        status = self.activity.status()
        if not status["done"]:
            self.draw_running(canvas, status)
            return
        if not self._ended:
            self._ended, self.page = True, 0
        more = self.draw_result(canvas, status)
        if self.instrument.activities.saved_as:
            canvas.hints(t("key.done"), "", t("key.ticket"))
        else:
            canvas.hints(t("key.save"), None, more)

    def draw_running(self, canvas: "Canvas", status: "Any") -> None:
        raise NotImplementedError

    def draw_result(self, canvas: "Canvas", status: "Any") -> str:
        """Returns the hint for Up and Down."""
        raise NotImplementedError

    def key(self, key: int) -> None:
        ui, instrument, done = self.ui, self.instrument, self.activity.done
        saved_as = instrument.activities.saved_as
        if key != OK and key != BACK:
            if saved_as:
                ui.later("", showing_ticket, ui, saved_as)
            else:
                self.page += 1 if key == DOWN else -1
        elif saved_as:
            instrument.cancel()
        elif key == BACK and done:
            ui.ask(t("test.unsaved"), t("test.ask-leave"), t("key.yes"), instrument.cancel)
        elif key == BACK:
            ui.ask(t("key.stop"), t("test.ask-stop"), t("key.yes"), instrument.cancel)
        elif done:
            ui.later(t("key.saving"), ui.saving)
        else:
            self.activity.confirm(instrument)

    def ahead(self) -> "Work | None":
        if self.instrument.activities.saved_as:
            return preparing_ticket, self.ui, self.instrument.activities.saved_as
        return (self.instrument.store.loading,) if self.activity.done else None
