"""One saved test, a page at a time."""

# ruff: noqa: B023

from fluemeter.activities.wording import explain, step_label
from fluemeter.calc import METHODS, get_fuel
from fluemeter.faults import message
from fluemeter.loader import Owner
from fluemeter.text import t
from fluemeter.ui import Screen
from fluemeter.ui.canvas import ROWS
from fluemeter.ui.keys import DOWN, OK, UP
from fluemeter.ui.readout import digits, fuel_label, method_name, shown
from fluemeter.ui.saved import preparing_ticket
from fluemeter.ui.screens import results
from fluemeter.ui.widgets import Menu, item

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Callable, Generator, Iterator, Mapping, Sequence

    from fluemeter.contracts import Check, Record, SavedReading, ValueKey
    from fluemeter.ui.ahead import Work
    from fluemeter.ui.canvas import Canvas
    from fluemeter.ui.shell import Ui
    from fluemeter.ui.widgets import Item

    # A text in place of a row is a paragraph.
    _Rows = list[tuple[str, str] | str]
    _Page = tuple[str, SavedReading | None, Callable[[], Sequence[tuple[str, str] | str]]]

_MEASURED: "tuple[ValueKey, ...]" = ("o2_pct", "co_ppm", "no_ppm", "flue_temp_c", "air_temp_c")
_DERIVED: "tuple[ValueKey, ...]" = ("co2_pct", "lambda", "co_co2_ratio", "co_air_free_ppm", "draught_pa")
_TUNING = ("knee_o2_pct", "target_o2_pct", "fuel_saved_pct")
_STACK = ("velocity_m_s", "normal_flow_m3_h", "co_g_h", "nox_g_h", "firing_rate_kw")


def create(ui: "Ui", record: "Record", delete: "Callable[[], None]") -> Screen:
    return _Record(ui, record, delete)


class _Choices(Menu):
    def __init__(self, ui: "Ui", record: "Record", items: "list[Item]") -> None:
        super().__init__(ui, t("rec.test", record["number"]), items)
        self._record = record

    def ahead(self) -> "Work | None":
        return preparing_ticket, self.ui, self._record


class _Record(Screen):
    """Only the page in view is worded, and only its reading is worked out again."""

    live = False

    def __init__(self, ui: "Ui", record: "Record", delete: "Callable[[], None]") -> None:
        super().__init__(ui)
        self._record, self._delete = record, delete
        self._index = 0
        self._worked: "SavedReading | None" = None
        self._values: "Mapping[str, float | None]" = {}
        self._count = len(list(self._pages()))

    def _pages(self) -> "Iterator[_Page]":
        """Each page's title key or step, the reading that it needs worked out, and what gives its rows."""
        record = self._record
        if record.get("verdict"):
            yield "test.verdict", None, self._verdict
        if record.get("doubted"):
            yield "test.remark", None, lambda: [t("check.doubts", *record["doubted"])]
        for code in record.get("remarks") or ():
            if code != record.get("reason"):
                yield "test.remark", None, lambda: [explain(code)]
        for check in record.get("checks") or ():
            yield check["step"], None, lambda: self._check(check)
        for title, found, keys in (
            ("act.tune", record.get("tuning"), _TUNING),
            ("act.stack", record.get("stack"), _STACK),
        ):
            if found:
                yield title, None, lambda: [results.row(key, found.get(key)) for key in keys]
        for at in range(0, len(record.get("results") or ()), ROWS):
            yield "test.results", None, lambda: results.found(record)[at : at + ROWS]
        for reading in record["readings"]:
            title = reading.get("label") or "act.test"
            yield title, None, lambda: self._rows(reading, _MEASURED)
            yield title, reading, lambda: self._rows(self._values, _DERIVED)
            yield title, reading, self._efficiency
        for at in range(0, len(record.get("applied") or ()) + ("rated_power_kw" in record), ROWS):
            yield "test.applied", None, lambda: results.applied(record)[at : at + ROWS]
        yield "test.conditions", None, self._conditions
        for at in range(0, len(record["faults"]), ROWS):
            codes = record["faults"][at : at + ROWS]
            yield "test.faults", None, lambda: [(message(code)[0], "") for code in codes]

    def _page(self, onward: int = 0) -> "_Page":
        """The generator stops at this page, so its function sees this page's variables."""
        index = (self._index + onward) % self._count
        return next(page for at, page in enumerate(self._pages()) if at == index)

    def draw(self, canvas: "Canvas") -> None:
        title, _, rows = self._page()
        canvas.title(
            t(title) if "." in title else step_label(title), "%d/%d" % (self._index + 1, self._count)
        )
        for index, row in enumerate(rows()):
            if isinstance(row, str):
                canvas.paragraph(row, index)
            else:
                canvas.row(index, row[0], row[1])
        canvas.hints(t("key.more"), None, " ")

    def key(self, key: int) -> None:
        if key == UP or key == DOWN:
            self._index = (self._index + (1 if key == DOWN else -1)) % self._count
            reading = self._page()[1]
            if reading is not None and reading is not self._worked:
                self.ui.later("", self._work_out, self.owner, reading)
        elif key == OK:
            ui, record = self.ui, self._record
            items = [
                item("rec.ticket", "", self._do, ui.open, "ticket", record),
                item("key.delete", "", self._do, self._delete),
            ]
            ui.push(_Choices(ui, record, items))
        else:
            super().key(key)

    def ahead(self) -> "Work | None":
        """The next page's values, unless this page is showing another reading's."""
        reading = self._page(1)[1]
        is_due = reading is not None and reading is not self._worked and self._page()[1] is None
        return (self._work_out, reading) if is_due else None

    def _do(self, action: "Callable[..., object]", *arguments: object) -> None:
        self.ui.close()
        action(*arguments)

    def _work_out(self, owner: Owner, reading: "SavedReading") -> "Generator[None, None, None]":
        """The tables of fuels and methods are large, so each goes again before the next comes."""
        record = self._record
        try:
            yield from owner.loading("fluemeter.calc." + ("own_fuel" if ":" in record["fuel"] else "fuels"))
            with Owner():
                fuel = get_fuel(record["fuel"])
            owner.release()
            for name in ("calc.thermo", "calc.conventions", "instrument.recompute"):
                module = yield from owner.loading("fluemeter." + name)
            if record["method"] != "heat-balance" and record["method"] in METHODS:
                yield from owner.loading("fluemeter.calc." + record["method"])
            values = module.recompute(record, reading, False, fuel)
        except ValueError:  # a fuel or method that this firmware does not know
            values = dict(reading)
        yield
        owner.release()
        values.update(reading.get("shown") or {})
        self._worked, self._values = reading, values

    def _verdict(self) -> "_Rows":
        reason = self._record.get("reason")
        return [
            (t("test.result"), t("verdict." + self._record["verdict"])),
            explain(reason) if reason else "",
        ]

    def _check(self, check: "Check") -> "_Rows":
        return [
            results.row(check["key"], check["value"]),
            results.limit_of(check),
            (t("test.result"), t("verdict." + check["verdict"])),
            results.allowance_of(check) if check.get("allowance") else "",
        ]

    def _shown(self, values: "Mapping[str, object]", key: "ValueKey") -> str:
        value = values.get(key)
        return shown(
            self.instrument.settings, key, value if isinstance(value, (int, float)) else None, t("no-value")
        )

    def _rows(self, values: "Mapping[str, object]", keys: "tuple[ValueKey, ...]") -> "_Rows":
        borrowed = "air-from-flue" in self._record["faults"]
        return [
            (
                t("row.air-from-flue" if borrowed and key == "air_temp_c" else "q." + key),
                self._shown(values, key),
            )
            for key in keys
        ]

    def _efficiency(self) -> "_Rows":
        """The sensors' ± stands apart, as a fixed formula has an error of its own."""
        values = self._values
        rows = self._rows(values, ("efficiency_gross_pct", "efficiency_net_pct"))
        basis = "gross" if values.get("efficiency_net_pct") is None else "net"
        rows += self._rows(values, ("loss_gross_pct" if basis == "gross" else "loss_net_pct",))
        spread, error = values.get("uncertainty_%s_pct" % basis), values.get("formula_error_%s_pct" % basis)
        if spread is not None:
            rows.append((t("test.sensors"), "±" + digits(spread, 1)))
        if error is not None:
            rows.append((t("test.formula"), ("+" if error > 0 else "") + digits(error, 1)))
        return rows

    def _conditions(self) -> "_Rows":
        record = self._record
        rows: "_Rows" = [(t("set.fuel"), fuel_label(record["fuel"]))]
        if record["readings"]:
            rows.append((t("set.method"), method_name(record["method"])))
            rows.append((t("test.steady"), t("yes" if record["steady"] else "no")))
        return rows + [(t("test.faults"), str(len(record["faults"])))]
