"""Runs the display and the keys: the stack of screens, and what may interrupt it."""

from fluemeter.compat import const
from fluemeter.faults import CODES, REMARKS
from fluemeter.loader import Owner
from fluemeter.text import Refusal, t
from fluemeter.ui.ahead import Ahead
from fluemeter.ui.canvas import Canvas, shortened
from fluemeter.ui.keys import BACK, LONG_BACK, Keys

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, Callable, Generator, Iterator, Sequence, TypeVarTuple, Unpack

    from fluemeter.contracts import Activity, Code, Record, Values
    from fluemeter.drivers.display import Display
    from fluemeter.instrument.core import Instrument
    from fluemeter.ui import Screen
    from fluemeter.ui.screens.home import Held

    _Arguments = TypeVarTuple("_Arguments")

ALARMS = ("co-over-range", "co-alarm")

_WATCH_MS = const(100)
_REDRAW_MS = const(500)
_TOAST_MS = const(2500)
_AGAIN_MS = const(60000)
_DIM_PCT = const(1)


def _steps(action: "Callable[..., object]", arguments: "Sequence[object]") -> "Iterator[None]":
    result = action(*arguments)
    if hasattr(result, "send"):
        yield from result  # type: ignore[misc]


class Ui:
    def __init__(
        self, instrument: "Instrument", display: "Display", keys: "Sequence[Callable[[], int]]"
    ) -> None:
        self.instrument = instrument
        self.keys = Keys(keys)
        self.canvas = Canvas(display.buffer)
        self.now_ms = self.pressed_ms = 0
        self.problems: "list[Code]" = []  # the codes that need the user's attention, by urgency
        self.remarks: "list[Code]" = []
        self.held: "Held | None" = None
        self.stack: "list[Screen]" = []  # the lowest is the main page, an activity or the purge; none if off
        self._display = display
        self._toast = ""
        self._base: "Activity | str" = ""  # what the lowest screen stands for
        self._active: "list[Code]" = []
        self._announced: "list[Code]" = []
        self._jobs: "list[Iterator[None]]" = []
        self._ahead = Ahead()
        self._waiting_key = 0
        self._asked_region = self._back_from_home = self._sounding = False
        self._contrast_pct = -1
        self._dirty = True
        self._announced_ms = self._toast_ms = self._watch_ms = self._redraw_ms = self._used_ms = 0

    def step(self, now_ms: int) -> bool | None:
        """One turn of the loop. Returns True if there is more to do at once, and False if it did nothing."""
        key = self.keys.poll(now_ms)
        if not key and now_ms < self._watch_ms:
            return not self._display.sending and self._ahead.step()
        self.now_ms = self._watch_ms = now_ms
        if self._jobs:
            if key and not self.keys.repeats:
                self._waiting_key = key
            if not self._display.sending:  # a note reaches the panel first
                self._attempt(self._work)
            return True
        key, self._waiting_key = key or self._waiting_key, 0
        if key:
            self._press(key)
        if not self._jobs:
            self._watch()
        if not self._jobs:
            self._watch_ms = now_ms + _WATCH_MS
            if self.stack and (self._dirty or (now_ms >= self._redraw_ms and self.stack[-1].live)):
                self._draw()
        return True if self._jobs or self._ahead.steps else None

    @property
    def busy(self) -> bool:
        """Whether a key's answer has yet to be drawn."""
        return bool(self._jobs) or (self._dirty and self._base != "off")

    def release(self) -> None:
        """Give back the screens' modules, when an error has ended this Ui."""
        self._ahead.choose(None)
        self._drop(0)

    # For screens. Texts are given worded.

    def open(self, name: str, *arguments: object) -> None:
        """Load screens/`name`.py in steps, then show what its `create(ui, *arguments)` returns.

        A `create` that needs more than a turn of the loop is a generator.
        """
        self.later("", self._opening, "screens." + name, arguments)

    def push(self, screen: "Screen") -> None:
        self.stack.append(screen)
        self._waiting_key = 0  # it was not meant for a screen that has yet to be seen
        self._dirty = True

    def close(self) -> None:
        """Leave the screen on top."""
        self._drop(max(1, len(self.stack) - 1))

    def home(self) -> None:
        """Leave every screen but the main page, or that of a running activity."""
        self._drop(1)

    def ask(self, title: str, text: str, ok: str, action: "Callable[[], object] | None") -> None:
        self.later("", self._opening, "widgets", (title, text, ok, action))

    def tell(self, title: str, text: str) -> None:
        self.ask(title, text, "", None)

    def toast(self, text: str) -> None:
        """Show a short line over the key hints for a moment."""
        self._toast = shortened(text, 126)
        self._toast_ms = self.now_ms + _TOAST_MS
        self._dirty = True

    def later(
        self, note: str, action: "Callable[[Unpack[_Arguments]], object]", *arguments: "Unpack[_Arguments]"
    ) -> None:
        """Show `note` now and do something slow, such as writing to flash, once it is on the panel.

        Without a note, a line along the bottom edge shows that work is going on. An action that is a
        generator goes one step further in each turn of the loop.
        """
        self._ahead.stop()
        if note or not self._jobs:
            if note:
                self.canvas.banner(note)
            else:
                self.canvas.frame.hline(0, 63, 128, 1)
            self._display.show()
            self._watch_ms = self.now_ms
        self._jobs.append(_steps(action, arguments))

    def starting(self, name: str, *arguments: "str | float") -> "Iterator[None]":
        """Begin an activity from a menu. All screens close first, or they would share the heap with it."""
        self._drop(0)
        self._base = ""
        try:
            yield from self.instrument.starting(name, *arguments)
        except Refusal:
            self._rebuild()
            raise

    def borrowing(self, name: str) -> "Generator[None, None, Any]":
        """Load a module in steps. It is freed once nothing that it made is kept."""
        owner = Owner()
        try:
            return (yield from owner.loading(name))
        finally:
            owner.release()

    def saving(self, record: "Record | None" = None) -> "Iterator[None]":
        """Save `record`, or else the finished activity's result, unless the serial line comes between."""
        instrument, activity = self.instrument, self.instrument.activity
        try:
            yield from instrument.store.opening()
            if record or (instrument.activity is activity and not instrument.activities.saved_as):
                number = instrument.save_test(record)
                self.toast(t("saved", number, (record or instrument.settings)["job"]))
        finally:
            instrument.store.release()

    def values(self) -> "Values":
        """What the pages of values show."""
        return (self.held or self.instrument).values

    def _opening(self, name: str, arguments: "Sequence[object]") -> "Iterator[None]":
        owner = Owner()
        try:
            module = yield from owner.loading("fluemeter.ui." + name)
            screen = module.create(self, *arguments)
            if hasattr(screen, "send"):
                screen = yield from screen
        except Exception:
            owner.release()
            raise
        screen.module, screen.opener = name.split(".")[-1], owner
        self.push(screen)

    def _work(self) -> None:
        """One step of the oldest job. A job that has raised is at its end too."""
        for _ in self._jobs[0]:
            return
        self._jobs.pop(0)

    def _attempt(
        self, action: "Callable[[Unpack[_Arguments]], object]", *arguments: "Unpack[_Arguments]"
    ) -> None:
        self._dirty = True
        try:
            action(*arguments)
        except Refusal as refusal:
            text = t(*refusal.args)
            self.tell(t("refused"), text[:1].upper() + text[1:])

    def _drop(self, depth: int) -> None:
        while len(self.stack) > depth:
            screen = self.stack.pop()
            screen.closed()
            screen.owner.release()
            if screen.opener:
                screen.opener.release()
        self._dirty = True

    def _press(self, key: int) -> None:
        instrument = self.instrument
        self._used_ms = self.pressed_ms = self.now_ms
        instrument.touch()
        if not self.stack:
            if key != LONG_BACK and not self.keys.repeats:
                instrument.switch_on()
            return
        screen = self.stack[-1]
        if self.keys.repeats and not screen.repeats:
            return
        self._toast = ""
        if key != LONG_BACK:
            self._back_from_home = key == BACK and screen.module == "home"
            self._attempt(screen.key, key)
        elif screen.module != "alert":
            self.home()
            if self._back_from_home:
                instrument.switch_off()

    def _watch(self) -> None:
        """Follow the instrument, which also changes by itself and over the serial line."""
        instrument = self.instrument
        settings = instrument.settings
        self._display.set_panel(settings["panel"])
        instrument.display_failed = self._display.failed
        if self._due_base() != self._base:
            self.later("", self._rebuild)
            return
        if not self.stack:
            return
        self._announce()
        if self._jobs:
            return
        if self.held and self.held.analyser is not instrument.analyser:
            self.held = None
            self.toast(t("hold.ended"))
        if instrument.ticket and not instrument.alarm_sounding:
            self.home()
            self.open("ticket", *instrument.ticket)
            instrument.ticket = None
            self._used_ms = self.now_ms
        elif settings["region"] == "unset" and not self._asked_region and self.stack[-1].module == "home":
            self._asked_region = True
            self.open("welcome")
        if self._toast and self.now_ms >= self._toast_ms:
            self._toast = ""
            self._dirty = True
        dim_ms = settings["dim_after_s"] * 1000
        dim = dim_ms and self.now_ms - self._used_ms >= dim_ms
        contrast_pct = _DIM_PCT if dim else settings["contrast_pct"]
        if contrast_pct != self._contrast_pct:
            self._contrast_pct = contrast_pct
            self._display.set_contrast(contrast_pct)

    def _due_base(self) -> "Activity | str":
        state = self.instrument.state
        return state if state in ("purging", "off") else self.instrument.activity or "home"

    def _rebuild(self) -> None:
        """Even the main page gives its heap back while it is not the lowest screen."""
        base = self._due_base()
        self._drop(0)
        self._base, self.held, self._used_ms = base, None, self.now_ms
        self._back_from_home = False
        self._display.set_power(base != "off")
        if not isinstance(base, str):
            self.open(self.instrument.activities.screen, base)
        elif base == "home":
            self.open("home")
        elif base == "purging":
            self.open("alert", None)
        else:
            self._announced, self._asked_region = [], False

    def _announce(self) -> None:
        """An alarm interrupts any screen. A fault marks the titles, and waits for the live values."""
        instrument = self.instrument
        active = instrument.faults + instrument.warnings
        if active != self._active:
            self._active = active
            self.problems = [code for code in CODES if code in active and code not in REMARKS]
            self.remarks = [code for code in active if code in REMARKS]
            self.canvas.attention = bool(self.problems)
            self._dirty = True
        problems, sounded, self._sounding = self.problems, self._sounding, instrument.alarm_sounding
        # A fault that comes and goes must not keep covering the readings.
        if self._announced and self.now_ms - self._announced_ms > _AGAIN_MS:
            self._announced = [code for code in self._announced if code in problems]
        if not problems or self._base == "purging":
            return
        top = self.stack[-1]
        # Under hold, OK must go on meaning "save".
        resting = top.module in ("home", "pages") and not self.held
        told = self._announced + [instrument.zero_refusal]  # the zero's own page says why it waits
        new = [code for code in problems if resting and code not in told]
        alarms = [code for code in problems if code in ALARMS]
        if alarms:
            self._used_ms = self.now_ms
            if self._sounding and not (sounded and alarms[0] in top.codes):
                new = alarms
        if new:
            if top.module == "alert":
                self.close()
            self._announced += [code for code in new if code not in self._announced]
            self._announced_ms = self._used_ms = self.now_ms
            self.open("alert", new, True)

    def _draw(self) -> None:
        canvas = self.canvas
        while self._dirty or self.now_ms >= self._redraw_ms:  # a screen may close itself as it is drawn
            self._dirty = False
            self._redraw_ms = self.now_ms + _REDRAW_MS
            canvas.frame.fill(0)
            self.stack[-1].draw(canvas)
        if self._toast:
            canvas.banner(self._toast)
        self._display.show()
        self._ahead.choose(None if self._jobs else self.stack[-1].ahead())
