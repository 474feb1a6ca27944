"""A saved test as a QR code."""

from fluemeter.text import t
from fluemeter.ui import Screen
from fluemeter.ui.canvas import FOOT, KEY_BACK, PITCH, wrap

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Generator, Iterator

    from framebuf import FrameBuffer

    from fluemeter.contracts import Record, Settings
    from fluemeter.ui.canvas import Canvas
    from fluemeter.ui.shell import Ui

    _Code = tuple[FrameBuffer, int]

_prepared: "tuple[Record, Settings, _Code] | None" = None  # it goes with this module


def preparing(ui: "Ui", record: "Record") -> "Iterator[None]":
    """Work the code out before it is asked for, which takes a Pico about a second."""
    global _prepared
    _prepared = None
    _prepared = record, ui.instrument.settings, (yield from _coding(ui, record, ""))


def _coding(ui: "Ui", record: "Record", text: str) -> "Generator[None, None, _Code]":
    if not text:
        composing = (yield from ui.borrowing("fluemeter.ticket")).composing
        text = yield from composing(record, ui.instrument.settings, ui.instrument.hardware.serial_number, t)
        del composing  # and its module with it
    code: "_Code" = yield from (yield from ui.borrowing("fluemeter.ui.qr")).encoding(text.encode())
    return code


class _Ticket(Screen):
    """The words come at once, and the code when it has been worked out."""

    live = False

    def __init__(self, ui: "Ui", record: "Record", text: str = "") -> None:
        """The serial line gives the `text` that it answered with."""
        global _prepared
        super().__init__(ui)
        self._heading = t("rec.test", record["number"])
        self._making: "Iterator[None] | None" = self._make(record, text)
        is_this = _prepared and _prepared[:2] == (record, self.instrument.settings) and not text
        self._code = _prepared[2] if _prepared and is_this else None
        _prepared = None

    def draw(self, canvas: "Canvas") -> None:
        canvas.text(self._heading, 68, 0)
        for index, line in enumerate(wrap(t("ticket.scan"), 60)):
            canvas.text(line, 68, 15 + PITCH * index)
        canvas.text(KEY_BACK + t("key.back"), 68, FOOT)
        if self._code:
            frame, size = self._code
            canvas.frame.fill_rect(0, 0, 64, 64, 1)
            canvas.frame.blit(frame, (64 - size) // 2, (64 - size) // 2)
        elif self._making:
            making, self._making = self._making, None
            self.ui.later("", lambda: making)

    def _make(self, record: "Record", text: str) -> "Iterator[None]":
        self._code = yield from _coding(self.ui, record, text)


create = _Ticket
