"""Runs the guided activities of the catalogue, one at a time."""

from fluemeter.loader import Owner
from fluemeter.text import Refusal

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Generator, Iterator

    from fluemeter.activities.entry import Entry
    from fluemeter.contracts import Activity, Calibration, Verdict
    from fluemeter.instrument.core import Instrument


class Activities:
    def __init__(self, instrument: "Instrument") -> None:
        self.current: "Activity | None" = None
        self.screen = ""  # the module that shows it
        self.verdict: "Verdict | None" = None  # a procedure's stands until the next activity begins
        # The time and the calibration at the end of the current one, until its result is saved.
        self.unsaved: "tuple[int | None, Calibration] | None" = None
        self.saved_as = 0  # the number of the test that holds its result
        self._instrument = instrument
        self._ended = False
        self._owner = Owner()

    def loading(
        self, owner: Owner, name: str, for_start: Owner | None = None
    ) -> "Generator[None, None, Entry]":
        """Load an activity's code in steps. What only its start needs may have its own owner."""
        for_start = for_start or owner
        catalogue = yield from for_start.loading("fluemeter.activities.catalogue")
        entry: "Entry" = catalogue.entry(name)
        yield from owner.loading(entry.module)
        if entry.screen == "calibrating":  # it will ask for a calibrator, which is too much for one turn
            yield from for_start.loading("fluemeter.instrument.calibrator")
        return entry

    def starting(self, name: str, *args: "str | float") -> "Iterator[None]":
        """Begin one in place of the one before."""
        instrument, owner, for_start = self._instrument, Owner(), Owner()
        try:
            entry = yield from self.loading(owner, name, for_start)
            yield
            if instrument.state in ("purging", "off"):
                raise Refusal("bad.off")
            self.current, self.screen = owner.load(entry.module).create(instrument, name, *args), entry.screen
            owner, self._owner = self._owner, owner
        finally:
            owner.release()
            for_start.release()
        self._ended, self.unsaved, self.saved_as = False, None, 0
        self.follow()

    def work(self) -> None:
        """An activity that has work `pending` may do a part of it in a turn without a reading."""
        if getattr(self.current, "pending", 0):
            self.current.work(self._instrument)  # type: ignore[union-attr]
            self.follow()

    def cancel(self) -> None:
        self.current = self.unsaved = None
        self._owner.release()

    @property
    def running(self) -> bool:
        return self.current is not None and not self.current.done

    def follow(self) -> None:
        """Take note if it has ended, by a reading or by a key."""
        current = self.current
        if current:
            self.verdict = current.verdict
            if current.done and not self._ended:
                self._ended = True
                self._owner.release()  # the result's screen needs the heap of the code that measured
                if current.record():
                    self.unsaved = self._instrument.time_s(), self._instrument.calibration
