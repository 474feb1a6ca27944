"""All that the instrument keeps, behind one object. The code for tests and logs is loaded when used."""

from fluemeter.loader import Owner
from fluemeter.storage import StorageError
from fluemeter.storage.folder import Folder

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Callable, Generator, Iterator, Mapping, TypeVar

    from typing_extensions import TypeVarTuple, Unpack

    from fluemeter.contracts import Code, Document, Header, Record, State, Values
    from fluemeter.storage.log import Log
    from fluemeter.storage.saved_tests import SavedTests

    _Arguments = TypeVarTuple("_Arguments")
    _Result = TypeVar("_Result")

_TESTS = "fluemeter.storage.saved_tests"


class Store:
    """`Store()`, `load`, `log_row` and `stop_log` never raise; the rest raise only StorageError."""

    def __init__(self, root: str) -> None:
        self.folder = Folder(root)
        self._tests: SavedTests | None = None
        self._log: Log | None = None
        self._for_tests, self._for_log = Owner(), Owner()

    @property
    def faults(self) -> "list[Code]":
        return self.folder.faults

    def acknowledge(self) -> None:
        """The user has seen the faults. Any whose cause remains returns at the next attempt."""
        for code in self.faults[:]:
            self.folder.clear(code)

    def load(self, name: str) -> "Document | None":
        """A document, or None if there is none to trust; `faults` then says if something is wrong."""
        try:
            return self.guarded(self.folder.load, name)
        except StorageError:
            return None

    def save(self, name: str, document: "Mapping[str, object]") -> None:
        self.guarded(self.folder.save, name, document)

    @property
    def tests(self) -> "SavedTests":
        """The SavedTests, which stay in memory until `release`."""
        if self._tests is None:
            self._tests = self.guarded(self._for_tests.load(_TESTS).SavedTests, self.folder)
        return self._tests

    def loading(self, owner: Owner) -> "Generator[None, None, object]":
        """Load just the code for the tests."""
        return owner.loading(_TESTS)

    def opening(self) -> "Iterator[None]":
        """Get the tests ready in steps that each fit a turn of the loop. Optional; it never raises."""
        if self._tests is None:
            yield from self._for_tests.loading(_TESTS)
            yield
            try:
                self.test_count()
            except StorageError:
                pass  # the next call says why
            yield

    def add_test(self, record: "Record") -> int:
        """Save a test and return its number. Once this has returned, no power cut can lose it."""
        browsing = self._tests is not None
        try:
            return self.guarded(self.tests.add, record)
        finally:
            if not browsing:
                self.release()

    def test(self, number: int) -> "Record":
        return self.guarded(self.tests.read, number)

    def delete_test(self, number: int) -> None:
        if not self.guarded(self.tests.delete, number, number):
            raise StorageError("store.no-test", number)

    def test_count(self) -> int:
        return self.tests.count()

    def neighbour(self, number: int | None, step: int) -> int | None:
        """The next test after (1) or before (-1) a number. From None: the oldest (1) or newest (-1)."""
        return self.guarded(self.tests.neighbour, number, step)

    @property
    def logging(self) -> bool:
        return self._log is not None

    @property
    def log_number(self) -> int | None:
        return self._log.number if self._log else None

    def start_log(self, header: "Header") -> None:
        """Begin a log; if one is running, go on in it under the new header."""
        log, self._log = self._log, None
        try:
            if log is None:
                log = self.guarded(self._for_log.load("fluemeter.storage.log").Log, self.folder)
            self.guarded(log.set_header, header)
            self._log = log
        except StorageError:
            self.stop_log()
            raise

    def log_row(self, now_ms: int, values: "Values", state: "State", faults: "list[Code]") -> None:
        """Add a row. If the memory is full or fails, the log ends and `faults` says why."""
        if self._log:
            try:
                self.guarded(self._log.add, now_ms, values, state, faults)
            except StorageError:
                self._log = None
                self.stop_log()

    def flush_log(self) -> None:
        """Write the running log's waiting rows now."""
        if self._log:
            try:
                self.guarded(self._log.flush)
            except StorageError:
                self._log = None

    def stop_log(self) -> None:
        self.flush_log()
        self._log = None
        self._for_log.release()

    def release(self) -> None:
        """Give back the memory that browsing tests took."""
        self._tests = None
        self._for_tests.release()

    def guarded(
        self, action: "Callable[[Unpack[_Arguments]], _Result]", *args: "Unpack[_Arguments]"
    ) -> "_Result":
        """Call `action`, turning an error of the file system into a fault and a StorageError."""
        try:
            return action(*args)
        except OSError as error:
            self._tests = None  # what it holds in memory may be ahead of the flash
            raise self.folder.failure(error)
