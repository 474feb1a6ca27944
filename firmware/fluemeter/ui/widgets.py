"""The two kinds of screen that most others are made of: a list and a message."""

from fluemeter.loader import Owner
from fluemeter.text import t
from fluemeter.ui import Screen
from fluemeter.ui.canvas import ROWS, wrap
from fluemeter.ui.keys import BACK, DOWN, OK, UP

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Callable, Generator, Sequence, TypeVarTuple, Unpack

    from fluemeter.contracts import Phrase
    from fluemeter.ui.ahead import Work
    from fluemeter.ui.canvas import Canvas
    from fluemeter.ui.shell import Ui

    _Arguments = TypeVarTuple("_Arguments")
    Item = tuple[str | Phrase, str | Callable[[], str], Callable[..., object], Unpack[tuple[object, ...]]]


def item(
    label: "str | Phrase",
    value: "str | Callable[[], str]",
    action: "Callable[[Unpack[_Arguments]], object]",
    *arguments: "Unpack[_Arguments]",
) -> "Item":
    """A row of a Menu. `label` is a text's key or a phrase, and `value` a text or a function that gives it.

    OK runs the action as `Ui.later` does.
    """
    return (label, value, action) + arguments  # type: ignore[return-value]


class Menu(Screen):
    """A scrolling list. Only the rows in view are worded."""

    live = False
    repeats = True

    def __init__(self, ui: "Ui", title: str, items: "Sequence[Item]", index: int = 0, ok: str = "") -> None:
        super().__init__(ui)
        self.title = title
        self.items = items
        self.index = index
        self.ok = ok or t("key.choose")
        self.back = t("key.back")
        self._top = 0

    def draw(self, canvas: "Canvas") -> None:
        count, index = len(self.items), self.index
        # Keep the next item in view, so that one sees that the list goes on.
        self._top = top = max(0, min(max(self._top, index - ROWS + 2), index - 1, count - ROWS))
        canvas.title(self.title, "%d/%d" % (index + 1, count) if count > ROWS else "")
        for at in range(top, min(count, top + ROWS)):
            label, value = self.items[at][:2]
            words = t(label) if isinstance(label, str) else t(*label)
            canvas.row(at - top, words, value if isinstance(value, str) else value(), at == index)
        canvas.hints(self.ok, self.back)

    def ahead(self) -> "Work | None":
        """Load what the chosen row opens or starts."""
        _, _, action, *arguments = self.items[self.index]
        if action == self.ui.open:
            return Owner.loading, "fluemeter.ui.screens." + str(arguments[0])
        return (self._loading_activity, arguments[0]) if action == self.ui.starting else None

    def _loading_activity(self, owner: Owner, name: str) -> "Generator[None, None, None]":
        entry = yield from self.instrument.activities.loading(owner, name)
        if not entry.judged:  # a test's own code is as much as fits beside the menus
            yield from owner.loading("fluemeter.ui.screens." + entry.screen)

    def key(self, key: int) -> None:
        if key == OK:
            _, _, action, *arguments = self.items[self.index]
            self.ui.later("", action, *arguments)
        elif key == BACK:
            self.ui.close()
        else:
            index = self.index + (1 if key == DOWN else -1)
            if 0 <= index < len(self.items) or not self.ui.keys.repeats:
                self.index = index % len(self.items)


def offer_heat_balance(ui: "Ui") -> None:
    """After a change of fuel or method, if the one has no constants for the other."""
    instrument = ui.instrument
    if not instrument.analyser.bases:
        text = t("offer.ask", ("opt." + instrument.settings["method"],))
        ui.ask(t("offer.title"), text, t("key.yes"), lambda: instrument.changing("method", "heat-balance"))


def create(ui: "Ui", title: str, text: str, ok: str, action: "Callable[[], object] | None") -> Screen:
    """For `Ui.ask` and `Ui.tell`."""
    return _Message(ui, title, text, ok, action)


class _Message(Screen):
    """Text to read, which scrolls if it is long. With an `action` it is a question, and OK means yes."""

    live = False
    repeats = True

    def __init__(
        self, ui: "Ui", title: str, text: str, ok: str, action: "Callable[[], object] | None"
    ) -> None:
        super().__init__(ui)
        self._title = title
        self._lines = wrap(text)
        self._ok = ok
        self._action = action
        self._top = 0

    def draw(self, canvas: "Canvas") -> None:
        canvas.title(self._title)
        for index, line in enumerate(self._lines[self._top : self._top + ROWS]):
            canvas.row(index, line)
        more = "" if len(self._lines) <= ROWS else " " if self._ok else t("key.more")
        canvas.hints(self._ok, t("key.no" if self._action else "key.back"), more)

    def key(self, key: int) -> None:
        if key == UP or key == DOWN:
            self._top = max(0, min(self._top + (1 if key == DOWN else -1), len(self._lines) - ROWS))
            return
        self.ui.close()
        if key == OK and self._action:
            self.ui.later("", self._action)
