"""Enter a number on four keys: by steps when the range is short, else digit by digit."""

from fluemeter.compat import const
from fluemeter.text import decimal, t
from fluemeter.ui import Screen
from fluemeter.ui.canvas import KEY_DOWN, KEY_UP, large_width, width
from fluemeter.ui.keys import BACK, OK, UP
from fluemeter.ui.readout import general

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Callable

    from fluemeter.ui.ahead import Work
    from fluemeter.ui.canvas import Canvas
    from fluemeter.ui.shell import Ui

_MOST_STEPS = const(250)
_FAST_AFTER_REPEATS = const(10)


class Number(Screen):
    """`allowed` is (low, high, step). It counts in units of the step's last decimal, so nothing drifts."""

    live = False
    repeats = True
    note = ""
    # If set, "auto" lies below the lowest value, or at 0 for digits, and Up from it starts here.
    auto: "float | None" = None

    def __init__(
        self,
        ui: "Ui",
        title: str,
        value: "float | None",
        unit: str,
        allowed: tuple[float, float, float],
        done: "Callable[[float | None], object]",
    ) -> None:
        super().__init__(ui)
        self._title, self._unit, self._allowed, self._done, self._value = title, unit, allowed, done, value
        self._decimals = len(("%.6f" % allowed[2]).rstrip("0").partition(".")[2])
        self._scale = 10**self._decimals
        self._low, self._high, self._step = (round(end * self._scale) for end in allowed)
        self._count = self._first = None if value is None else round(value * self._scale)
        self._digits = len(str(self._high)) if (self._high - self._low) // self._step > _MOST_STEPS else 0
        # The digit being changed, counted from the last.
        self._place = 0
        if self._digits and self._count is not None:
            self._place = (len(str(self._count)) if self._count else self._digits) - 1

    def draw(self, canvas: "Canvas") -> None:
        canvas.title(self._title)
        if self._count is None:
            canvas.centre(t("opt.auto"), 19)
        else:
            decimals = self._decimals
            text = str(abs(self._count))
            text = "0" * (max(self._digits, decimals + 1) - len(text)) + text
            if decimals:
                text = decimal(text[:-decimals] + "." + text[-decimals:])
            if self._count < 0:
                text = "-" + text
            end = canvas.large(text, (126 - large_width(text) - width(self._unit)) // 2, 15)
            canvas.text(self._unit, end + 1, 22)
            if self._digits:
                point = 4 if 0 < decimals <= self._place else 0
                canvas.frame.fill_rect(end - 10 * self._place - 10 - point, 31, 8, 2, 1)
        canvas.centre(KEY_UP + KEY_DOWN + " " + self._range(), 37)
        canvas.centre(
            t("number.zero-auto") if self._digits and self.auto and self._count is not None else self.note, 46
        )
        back = "key.left" if self._place + 1 < self._digits else "key.cancel"
        canvas.hints(t("key.digit" if self._place else "key.set"), t(back))

    def ahead(self) -> "Work | None":
        """Most numbers are settings. Beside an activity, the heap is worth more than the time."""
        return None if self.instrument.activity else (self.instrument.setup.loading,)

    def key(self, key: int) -> None:
        if key == OK and self._place:
            self._place -= 1
        elif key == OK:
            self._finish()
        elif key == BACK and self._place + 1 < self._digits:
            self._place += 1
        elif key == BACK:
            self.ui.close()
        else:
            self._move(1 if key == UP else -1)

    def _range(self) -> str:
        low, high, _ = self._allowed
        return t("number.range", general(low), general(high))

    def _move(self, sign: int) -> None:
        count, step = self._count, self._step
        if count is None:
            if sign > 0:
                self._count = round((self.auto or 0) * self._scale) // step * step
                self._place = max(0, self._digits - 1)
        elif self._digits:
            # One digit turns round and leaves the others alone; the range is checked at the end.
            unit = 10**self._place
            digit = count // unit % 10
            self._count = count + ((digit + sign) % 10 - digit) * unit
        elif count == self._low and sign < 0:
            if self.auto is not None and not self.ui.keys.repeats:
                self._count = None
        else:
            if self.ui.keys.repeats > _FAST_AFTER_REPEATS:
                step *= 5
            count = (count // step + 1) * step if sign > 0 else (count - 1) // step * step
            self._count = max(self._low, min(self._high, count))

    def _finish(self) -> None:
        count, (low, high, step) = self._count, self._allowed
        value = None
        if count == self._first:
            value = self._value  # which may have more decimals than are shown
        elif count is not None and (count or not (self._digits and self.auto)):
            if not self._low <= count <= self._high:
                self.ui.toast(t("number.must", self._range()))
                return
            value = count if isinstance(step, int) else max(low, min(high, count / self._scale))
        self.ui.close()
        self.ui.later("", self._done, value)


create = Number
