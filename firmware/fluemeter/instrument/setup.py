"""The settings, the calibration, and the few facts that outlast a restart. configuring.py changes them."""

from fluemeter.calc import Analyser
from fluemeter.compat import const
from fluemeter.loader import Owner
from fluemeter.text import Refusal

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Generator, Iterator, Mapping

    from fluemeter.calc import Fuel
    from fluemeter.contracts import Calibration, Cell, Document, Header, Settings
    from fluemeter.sensing.gases import Gases
    from fluemeter.storage.store import Store

DAY_S = const(86400)


def analyser_for(
    settings: "Settings | Header", co_measured: bool = True, fuel: "Fuel | None" = None
) -> Analyser:
    """From the settings, or from a record. Raises ValueError for an unknown fuel or method."""
    return Analyser(
        fuel or fuel_spec(settings),
        settings["method"],
        settings["o2_ref_pct"],
        settings["nox_factor"],
        settings["excess_air"],
        co_measured,
    )


def fuel_spec(settings: "Settings | Header") -> str:
    return str(settings.get("own_fuel")) if settings["fuel"] == "own" else settings["fuel"]


class Setup:
    settings: "Settings"
    calibration: "Calibration"
    analyser: Analyser

    def __init__(self, store: "Store", gases: "Gases") -> None:
        self.unreadable = False  # something stored was out of range, and its default is in use
        self.store = store
        self.gases = gases
        self._state = store.load("state") or {}
        with Owner():
            from fluemeter.instrument.configuring import load

            load(self)

    def loading(self, owner: Owner) -> "Generator[None, None, None]":
        """Load the code that every change needs."""
        yield from owner.loading("fluemeter.instrument.configuring")
        yield from owner.loading("fluemeter.settings")

    def changing(self, changes: "Mapping[str, object]") -> "Iterator[None]":
        """Apply all of `changes` or none, in steps. It also refuses if they are in use but not saved."""
        owner = Owner()
        try:
            module = yield from owner.loading("fluemeter.instrument.configuring")
            yield from module.changing(self, changes)
        finally:
            owner.release()

    def calibrate(self, cell: str, changes: "Document") -> None:
        """Change fields of one cell's calibration, which gives the whole a new identity."""
        with Owner():
            from fluemeter.instrument.recalibrating import amend

            amend(self, {cell: changes})

    def stored_calibration(self) -> "Document":
        with Owner():
            from fluemeter.sensing.calibration import stored

            return stored(self.calibration)

    def recall(self, key: str) -> object:
        return self._state.get(key)

    def recall_number(self, key: str) -> float:
        """0 if there is none."""
        value = self._state.get(key)
        return value if isinstance(value, (int, float)) else 0

    def remember(self, key: str, value: object) -> None:
        """Keep a small fact across restarts. A failure shows among the store's faults."""
        if value == self._state.get(key) or not (value or key in self._state):
            return
        self._state[key] = value
        try:
            self.store.save("state", self._state)
        except Refusal:
            pass

    def due_s(self, cell: "Cell") -> int | None:
        """Fresh air spans the O2 cell at every zero, so that one never falls due."""
        time_s = None if cell == "o2" else self.calibration[cell]["time_s"]
        return None if time_s is None else time_s + self.settings["calibration_days"] * DAY_S

    def is_overdue(self, cell: "Cell", time_s: int | None) -> bool:
        """Without a clock: whether it was when the time was last known."""
        due_s = self.due_s(cell)
        return due_s is not None and (time_s or self.recall_number("time_s")) > due_s
