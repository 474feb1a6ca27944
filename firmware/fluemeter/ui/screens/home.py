"""The page that the instrument rests on: four values in large digits, the status line and the notice line."""

from fluemeter.compat import const
from fluemeter.text import t
from fluemeter.ui import Screen
from fluemeter.ui.canvas import (
    FOOT,
    KEY_BACK,
    KEY_DOWN,
    KEY_OK,
    KEY_UP,
    large_width,
    shortened,
    tiny_columns,
    width,
)
from fluemeter.ui.keys import BACK, DOWN, UP
from fluemeter.ui.readout import arrow, digits, efficiency_basis, figure, why_blank

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Iterator

    from fluemeter.contracts import Phrase, ValueKey
    from fluemeter.instrument.core import Instrument
    from fluemeter.ui.ahead import Work
    from fluemeter.ui.canvas import Canvas

_NOTICE_MS = const(2500)
_FRESH_AIR_QUESTION = "o2-low"


class Held:
    """The readings under hold, with the record that saving them keeps.

    They were good when they were taken, so no later fault ends the hold: probes get unplugged.
    """

    def __init__(self, instrument: "Instrument") -> None:
        self.values = instrument.values
        self.status = dict(instrument.status)
        self.warnings = list(instrument.warnings)
        self.analyser = instrument.analyser
        self.record = instrument.test_record()


class Home(Screen):
    """pages.py builds the other pages of values on this one."""

    def draw(self, canvas: "Canvas") -> None:
        self.status_line(canvas)
        if self.has_values():
            for place, key in enumerate(self.main_keys()):
                self.cell(canvas, place, key)
        else:
            self._countdown(canvas)
        if not self.notice_line(canvas):
            up = t("key.live" if self.ui.held else "key.hold") if self.has_values() else ""
            self.key_hints(canvas, "key.cancel" if self._may_cancel() else "key.menu", up)

    def key(self, key: int) -> None:
        ui = self.ui
        if key == BACK and self._may_cancel():
            self.instrument.cancel_zero()
        elif key == BACK:
            ui.open("menu")
        elif key == DOWN:
            ui.open("pages")
        elif key == UP and ui.held:
            ui.held = None
        elif key == UP:
            ui.later("", self._hold)
        elif self.has_values():
            ui.later(t("key.saving"), self._save)
        elif self.instrument.zero_refusal == _FRESH_AIR_QUESTION:
            self.instrument.acknowledge(_FRESH_AIR_QUESTION)

    def ahead(self) -> "Work | None":
        return (self.instrument.store.loading,) if self.ui.held else None

    def has_values(self) -> bool:
        return bool(self.ui.held) or self.instrument.state == "measuring"

    def main_keys(self) -> "list[ValueKey]":
        """What the user chose for each place, or else what the region's technicians read first."""
        settings = self.instrument.settings
        region, efficiency = settings["region"], self.efficiency_key()
        usual: "tuple[ValueKey, ...]" = ("o2_pct", "co_ppm", "flue_temp_c", efficiency)
        if "co-not-fitted" in self.ui.problems:
            usual = ("o2_pct", "lambda", "flue_temp_c", efficiency)
        elif region == "uk":
            usual = ("co_ppm", "co2_pct", "co_co2_ratio", "o2_pct")
        elif region == "us":
            usual = ("co_air_free_ppm", "o2_pct", "flue_temp_c", efficiency)
        elif region == "italy":
            usual = (efficiency, "lambda", "co_air_free_ppm", "flue_temp_c")
        elif region == "germany":
            loss: "ValueKey" = "loss_net_pct" if efficiency == "efficiency_net_pct" else "loss_gross_pct"
            usual = (loss, "lambda", "co_air_free_ppm", "flue_temp_c")
        chosen = (settings["main_1"], settings["main_2"], settings["main_3"], settings["main_4"])
        keys: "list[ValueKey]" = [own if own != "auto" else key for own, key in zip(chosen, usual)]  # type: ignore[misc]
        values = self.ui.values()
        if "co_air_free_ppm" in keys and "co_ppm" not in keys:
            if values["co_air_free_ppm"] is None and values["co_ppm"] is not None:
                keys[keys.index("co_air_free_ppm")] = (
                    "co_ppm"  # in a room, it is the CO as measured that counts
                )
        return keys

    def efficiency_key(self) -> "ValueKey":
        net = efficiency_basis(self.instrument) == "net"
        return "efficiency_net_pct" if net else "efficiency_gross_pct"

    def status_line(self, canvas: "Canvas") -> None:
        instrument, frame = self.instrument, canvas.frame
        charge = instrument.battery_pct
        if charge is None:
            canvas.tiny("USB", 114, 1)
        else:
            frame.rect(115, 0, 12, 7, 1)
            frame.vline(127, 2, 3, 1)
            frame.fill_rect(117, 2, (charge * 8 + 50) // 100, 3, 1)
        edge = 111
        if instrument.logging:
            canvas.tiny("LOG", 98, 1)
            edge = 95
        held = self.ui.held
        if held or (instrument.state == "measuring" and instrument.steadiness.steady):
            word = t("main.hold" if held else "main.steady")
            wide = len(tiny_columns(word))
            if held:
                edge -= 2
                frame.fill_rect(edge - wide - 1, 0, wide + 3, 7, 1)
            canvas.tiny(word, edge - wide + 1, 1, 0 if held else 1)
            edge -= wide + 2
        canvas.text(shortened(t("fuel." + instrument.settings["fuel"]), edge), 0, 0)

    def cell(self, canvas: "Canvas", place: int, key: "ValueKey") -> None:
        """One of four values in large digits."""
        instrument, values, held = self.instrument, self.ui.values(), self.ui.held
        x, room = (64, 64) if place & 1 else (0, 61)
        y = 39 if place & 2 else 16
        canvas.tiny(t("short." + key), x, y - 6)
        value = values[key]
        if value is None:
            canvas.text(why_blank(instrument, key, held), x, y + 3)
            return
        text, unit = figure(instrument.settings, key, value)
        if key == "lambda":
            unit = "λ"
        # A fixed formula has an error of its own, so there the sensors' ± would claim too much.
        spread = None
        if key.startswith(("efficiency", "loss")) and not instrument.analyser.is_formula:
            spread = values["uncertainty_net_pct" if key.endswith("net_pct") else "uncertainty_gross_pct"]
        room -= 2 + (max(5, width(unit)) if spread is None else 16)
        if large_width(text) > room and abs(value) >= 10:
            text = digits(float(text.replace(",", ".")), 0)
        if large_width(text) > room:
            canvas.text(text + " " + unit, x, y + 3)
            return
        moving = "" if held else arrow(instrument, key)
        x = canvas.large(text, x, y)
        if spread is None:
            canvas.text(moving, x, y - 1)
            canvas.text(unit, x, y + 7)
        else:
            canvas.text(unit + moving, x, y)
            canvas.tiny("±" + digits(spread, 1 if spread < 9.95 else 0), x, y + 9)

    def notice_line(self, canvas: "Canvas") -> bool:
        """Faults, remarks and the key hints, in turn. False when it is the turn of the hints."""
        ui = self.ui
        values, refusal = ui.values(), self.instrument.zero_refusal
        notices: "list[Phrase]" = [("fault." + code,) for code in ui.problems if code != refusal]
        faults = len(notices)
        net = self.efficiency_key() == "efficiency_net_pct"
        balance_pct = values["balance_net_pct" if net else "balance_gross_pct"]
        if balance_pct is not None:
            notices.append(("main.condensing", digits(balance_pct, 1), ("net" if net else "gross",)))
        notices += [("main." + code,) for code in ui.remarks]
        if not notices:
            return False
        # Under hold or in a zero, the way on matters as much as a fault. A board without a CO cell stays so.
        urgent = balance_pct is not None or ui.problems not in ([], ["co-not-fitted"])
        hints = bool(ui.held or self.instrument.state == "zeroing" or not urgent)
        turn = ui.now_ms // _NOTICE_MS % (len(notices) + hints)
        if turn < faults:
            canvas.banner(t(*notices[turn]))
        elif turn < len(notices):
            canvas.centre(t(*notices[turn]), FOOT)
        return turn < len(notices)

    def key_hints(self, canvas: "Canvas", back: str, up: str) -> None:
        left, right = canvas.text(KEY_BACK + t(back), 0, FOOT), 128
        if self.has_values():
            right = canvas.right(KEY_OK + t("key.save"), 128, FOOT)
        elif self.instrument.zero_refusal == _FRESH_AIR_QUESTION:
            right = canvas.right(KEY_OK + t("key.yes"), 128, FOOT)
        if up:
            up = KEY_UP + up + " " + KEY_DOWN
            canvas.text(up, (left + right - width(up)) // 2, FOOT)

    def _may_cancel(self) -> bool:
        return not self.ui.held and self.instrument.can_cancel_zero

    def _hold(self) -> None:
        if self.instrument.state == "measuring":
            self.ui.held = Held(self.instrument)

    def _save(self) -> "Iterator[None]":
        """Under hold it is the held readings that are saved, with their time and faults."""
        return self.ui.saving(self.ui.held.record if self.ui.held else self.instrument.test_record())

    def _countdown(self, canvas: "Canvas") -> None:
        instrument = self.instrument
        refusal = instrument.zero_refusal
        if instrument.state == "self-test":
            canvas.centre(t("main.self-test"), 20)
        elif refusal:
            canvas.banner(t("fault." + refusal), 11)
            canvas.paragraph(t("cure." + refusal), 1)
            return
        else:
            canvas.centre(t("main.zeroing"), 11)
            if instrument.countdown_s is not None:
                text = str(instrument.countdown_s)
                canvas.text("s", canvas.large(text, 61 - large_width(text) // 2, 23), 30)
        canvas.centre(t("main.fresh-air"), 43)


create = Home
