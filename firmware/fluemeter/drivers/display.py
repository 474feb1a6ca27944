"""The frame buffer and its way to the panel: changed pages only, a few a step, and no error gets out."""

from fluemeter.compat import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Callable

    from fluemeter.hardware import Bus, Hardware, Panel

_PAGES = const(8)
_PAGES_A_STEP = const(3)  # 10 ms
_WIDTH = const(128)
_CHECK_MS = const(1000)
_ADDRESSES = (0x3C, 0x3D)


class Display:
    def __init__(self, hardware: "Hardware", panel: str) -> None:
        self.buffer = bytearray(_PAGES * _WIDTH)  # MONO_VLSB
        self.failed = False
        self._hardware = hardware
        self._kind = panel
        self._panel: Panel | None = None
        self._sent = bytearray(_PAGES * _WIDTH)
        self._pages = [
            (memoryview(self.buffer)[at : at + _WIDTH], memoryview(self._sent)[at : at + _WIDTH])
            for at in range(0, _PAGES * _WIDTH, _WIDTH)
        ]
        self._queue: list[int] = []
        self._on = True
        self._contrast = 153
        self._check_ms = 0

    def show(self) -> None:
        """Ask for the buffer to be sent. The frame is copied, so drawing may go on."""
        for page, (drawn, sent) in enumerate(self._pages):
            if drawn != sent:
                sent[:] = drawn
                if self._panel and page not in self._queue:
                    self._queue.append(page)

    @property
    def sending(self) -> bool:
        return bool(self._queue)

    def clear(self) -> None:
        blank = bytes(_WIDTH)  # a full heap may have no room for a whole frame
        for drawn, _ in self._pages:
            drawn[:] = blank
        self.show()

    def set_contrast(self, contrast_pct: int) -> None:
        self._set_look(self._on, contrast_pct * 255 // 100)

    def set_power(self, on: bool) -> None:
        self._set_look(on, self._contrast)

    def set_panel(self, panel: str) -> None:
        if panel != self._kind:
            self._kind, self._panel, self._check_ms = panel, None, 0
            self._queue = []

    def step(self, now_ms: int) -> bool:
        """Send a few pages, or see to the panel. Returns whether there was anything to do."""
        if not self._queue and now_ms < self._check_ms:
            return False
        try:
            if not self._panel:
                self._connect()
            elif self._queue:
                for page in self._queue[:_PAGES_A_STEP]:
                    self._panel.write_page(page, self._pages[page][1])
                self._queue = self._queue[_PAGES_A_STEP:]
            else:
                # Also finds a dead panel while the picture stands still.
                self._panel.set_look(self._on, self._contrast)
                self._check_ms = now_ms + _CHECK_MS
        except (OSError, ImportError):
            self.failed, self._panel, self._queue = True, None, []
            self._check_ms = now_ms + _CHECK_MS
            self._hardware.clear_bus(self._hardware.display_bus)
        return True

    def _set_look(self, on: bool, contrast: int) -> None:
        if (on, contrast) != (self._on, self._contrast):
            self._on, self._contrast, self._check_ms = on, contrast, 0

    def _connect(self) -> None:
        driver: Callable[[Bus, int], Panel]
        if self._kind == "ssd1306":
            from fluemeter.drivers.ssd1306_panel import Ssd1306Panel

            driver = Ssd1306Panel
        else:
            from fluemeter.drivers.sh1106 import Sh1106

            driver = Sh1106
        try:
            self._panel = driver(self._hardware.display_bus, _ADDRESSES[0])
        except OSError:
            self._panel = driver(self._hardware.display_bus, _ADDRESSES[1])
        self.failed = False
        self._queue = list(range(_PAGES))
