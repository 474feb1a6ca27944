"""Saved tests as `fluemeter pull` writes them: finding one in the file, and checking what it holds."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path
from typing import NamedTuple, cast

from fluemeter.activities.catalogue import entries
from fluemeter.calc import Analyser
from fluemeter.contracts import Document, Raw, Record, SavedReading
from fluemeter.instrument.place import in_flue
from fluemeter.instrument.recompute import recompute
from fluemeter.quantities import RAW_KEYS
from fluemeter_host.errors import UserError
from fluemeter_host.logs.columns import QUANTITY_KEYS
from fluemeter_host.records import doubts
from fluemeter_host.records.contracts import Identity, PulledTest
from fluemeter_host.records.export import TESTS_FORMAT, TESTS_VERSION, UNWORKABLE
from fluemeter_host.tables.model import shown
from fluemeter_host.text_files import is_pipe, open_text, read_json

_MAX_CHARS = 64_000_000  # a full instrument's tests take under half of this
_MAX_READINGS = 8
_MAX_ROWS = 20
_MAX_POINTS = 1000
_SETTINGS = {"o2_ref_pct": None, "nox_factor": 1.05, "excess_air": "method"}
_ENTRIES = {entry.name: entry for entry in entries()}


class Reading(NamedTuple):
    label: str
    values: dict[str, float | None]

    @property
    def in_flue(self) -> bool:
        return in_flue(cast(Raw, self.values))


@dataclass(frozen=True)
class Check:
    step: str
    key: str
    bound: str
    value: float | None
    limit: float | None
    allowance: float
    verdict: str  # "pass", "fail" or "invalid"


@dataclass(frozen=True)
class Tuning:
    basis: str
    points: list[list[float | None]]  # O2, air-free CO and efficiency
    knee_o2_pct: float | None
    target_o2_pct: float | None
    fuel_saved_pct: float | None
    band_o2_pct: tuple[float, float] | None
    burner: str
    smoke_number: float | None
    flaw: str
    is_early: bool  # of a release that named no flaw, and whose points were settled readings


def _damaged(name: str, value: object) -> UserError:
    return UserError(f"the test is damaged: its {name} cannot be {shown(value)}. Pull it again.")


def _text(value: object, name: str) -> str:
    if value is not None and not (isinstance(value, str) and len(value) <= 10_000):
        raise _damaged(name, value)
    return value or ""


def _list(value: object, name: str, most: int = 200) -> list[object]:
    if value is not None and not (isinstance(value, list) and len(value) <= most):
        raise _damaged(name, value)
    return value or []


def _fields(value: object, name: str, most: int = 200) -> Document:
    if value is not None and not (isinstance(value, dict) and len(value) <= most):
        raise _damaged(name, value)
    return value or {}


def _number(value: object, name: str, largest: float = 1e9) -> float | None:
    if value is None or (isinstance(value, float) and not math.isfinite(value)):
        return None
    if isinstance(value, bool) or not isinstance(value, int | float) or abs(value) > largest:
        raise _damaged(name, value)
    return value


def _numbers(value: object, name: str) -> dict[str, float | None]:
    return {key: _number(each, key) for key, each in _fields(value, name, _MAX_ROWS).items()}


def _pair(value: object, name: str) -> tuple[float, float] | None:
    ends = [end for each in _list(value, name, 2) if (end := _number(each, name)) is not None]
    if value and len(ends) < 2:
        raise _damaged(name, value)
    return (ends[0], ends[1]) if ends else None


def _moment(time_s: object, name: str) -> datetime | None:
    seconds = _number(time_s, name, 1e10)
    return None if seconds is None or seconds <= 0 else datetime.fromtimestamp(seconds, UTC).astimezone()


def _tuning(tuning: Document) -> Tuning:
    return Tuning(
        basis="net" if tuning.get("basis") == "net" else "gross",
        points=[
            [_number(value, "tuning point") for value in [*_list(point, "point"), None, None, None][:3]]
            for point in _list(tuning.get("points"), "tuning points", _MAX_POINTS)
        ],
        knee_o2_pct=_number(tuning.get("knee_o2_pct"), "knee_o2_pct"),
        target_o2_pct=_number(tuning.get("target_o2_pct"), "target_o2_pct"),
        fuel_saved_pct=_number(tuning.get("fuel_saved_pct"), "fuel_saved_pct"),
        band_o2_pct=_pair(tuning.get("band"), "band"),
        burner=_text(tuning.get("burner"), "burner"),
        smoke_number=_number(tuning.get("smoke"), "smoke"),
        flaw=_text(tuning.get("flaw"), "flaw"),
        is_early="flaw" not in tuning,
    )


class SavedTest:
    """A record whose fields are known to have their types. Raises UserError where one has not."""

    def __init__(self, record: Mapping[str, object], instrument: Identity) -> None:
        self._record = record
        get = record.get
        self.kind = _text(get("kind"), "kind") or "test"
        self.fuel, self.method, self.verdict, self.reason, self.saved_verdict = (
            _text(get(key), key) for key in ("fuel", "method", "verdict", "reason", "saved_verdict")
        )
        self.number, self.job = (round(_number(get(key), key) or 0) for key in ("number", "job"))
        self.steady = get("steady") is not False
        self.simple_excess_air = get("excess_air") == "simple"
        self.time = _moment(get("time_s"), "time_s")
        self.calibrated = _moment(get("calibration_time_s"), "calibration_time_s")
        self.serial = str(instrument.get("serial") or "")
        self.firmware = _text(get("firmware"), "firmware") or str(instrument.get("firmware") or "")
        self.faults, self.remarks = (
            [_text(code, key) for code in _list(get(key), key)] for key in ("faults", "remarks")
        )
        self.readings = [self._reading(each) for each in self._rows("readings", _MAX_READINGS)]
        self.in_doubt = doubts.is_doubted(cast(Record, record))
        self.checks = [self._check(each) for each in self._rows("checks", _MAX_ROWS)]
        self.series = [_number(ppm, "series") for ppm in _list(get("series"), "series", _MAX_POINTS)]
        self.results, self.stack = _numbers(get("results"), "results"), _numbers(get("stack"), "stack")
        self.bottle, self.doubted = _number(get("bottle"), "bottle"), _pair(get("doubted"), "doubted")
        self.applied = {
            key: value if isinstance(value, str) else _number(value, key)
            for key, value in _fields(get("applied"), "applied", _MAX_ROWS).items()
        }
        self.rated_power_kw = _number(get("rated_power_kw"), "rated_power_kw")
        tuning = _fields(get("tuning"), "tuning")
        self.tuning = _tuning(tuning) if tuning else None

    @property
    def of_air(self) -> bool:
        """Whether it samples air or bottled gas, so that the fuel and the efficiency mean nothing."""
        entry = _ENTRIES.get(self.kind)
        if entry and entry.judged and not entry.method:
            return all(limit.key in RAW_KEYS for limit in entry.limits)
        return self.bottle is not None

    @property
    def is_spot_reading(self) -> bool:
        return self.kind == "test"

    @property
    def burns_oil(self) -> bool:
        try:
            return Analyser(self.fuel, "heat-balance").fuel.state == "liquid"
        except ValueError:
            return False

    @property
    def result(self) -> Reading | None:
        """The flue reading that stands for the test: a mean, the maximum rate, or as a tuning left it."""
        if self.of_air or not self.readings:
            return None
        chosen = [each for each in self.readings if each.label in ("max", "after")]
        return (chosen or self.readings)[-1]

    @property
    def as_found(self) -> Reading | None:
        return self.readings[0] if self.tuning and self.readings else self.result

    def check(self, key: str) -> Check | None:
        return next((each for each in self.checks if each.key == key), None)

    def _rows(self, key: str, most: int) -> list[Document]:
        return [_fields(row, key) for row in _list(self._record.get(key), key, most)]

    def _reading(self, reading: Document) -> Reading:
        values = {key: _number(reading.get(key), key) for key in QUANTITY_KEYS}
        try:
            record, raw = {**_SETTINGS, **self._record}, {key: values[key] for key in RAW_KEYS}
            derived = recompute(cast(Record, record), cast(SavedReading, raw))
        except UNWORKABLE:
            pass  # a fuel or method of a newer release: what `pull` worked out stands
        else:
            values |= cast(dict[str, float | None], derived)
            # What the technician saw rules over today's arithmetic.
            for key, seen in _fields(reading.get("shown"), "shown").items():
                if key in QUANTITY_KEYS and values[key] is not None:
                    values[key] = _number(seen, key)
        values["co_over_range"] = "co-over-range" in (*self.faults, self.reason)
        values["co_not_fitted"] = "co-not-fitted" in self.faults
        return Reading(_text(reading.get("label"), "label"), values)

    def _check(self, check: Document) -> Check:
        step, key, bound, verdict = (
            _text(check.get(key), key) for key in ("step", "key", "bound", "verdict")
        )
        if not key or bound not in ("min", "max"):
            raise _damaged("check", check)
        value, limit, allowance = (_number(check.get(key), key) for key in ("value", "limit", "allowance"))
        may_pass = not self.in_doubt and self.verdict in ("pass", "fail") and limit is not None
        if value is None or not (verdict == "fail" or (verdict == "pass" and may_pass)):
            verdict = "invalid"
        return Check(step, key, bound, value, limit, allowance or 0, verdict)


def holds_tests(path: Path) -> bool:
    """Whether a file is `pull`'s JSON rather than a table of readings."""
    if is_pipe(path):  # this look would use up its first rows
        raise UserError(f"{path} is a pipe, which can be read only once. Save the readings to a file first.")
    if path.suffix.lower() in (".xlsx", ".xlsm", ".xls"):
        return False
    with open_text(path) as file:
        if not file.read(4096).lstrip("\ufeff \t\n").startswith("{"):
            return False
        file.seek(0)
        return f'"{TESTS_FORMAT}"' in file.read(_MAX_CHARS)


class PulledTests:
    """The tests in a file, oldest first."""

    def __init__(self, path: Path) -> None:
        self._path = path
        document = read_json(path, _MAX_CHARS)
        if not isinstance(document, dict) or document.get("format") != TESTS_FORMAT:
            raise UserError(
                f"{path} does not hold saved tests. Use the JSON file that 'fluemeter pull' writes."
            )
        if document.get("version") != TESTS_VERSION:
            raise UserError(f"{path} is in a format that this release does not know. Upgrade fluemeter.")
        self._instrument = _fields(document.get("instrument"), "instrument")
        tests = [_fields(test, "entry") for test in _list(document.get("tests"), "list", 10**6)]
        tests.sort(key=lambda test: _number(test.get("number"), "number") or 0)
        if not tests:
            raise UserError(f"{path} holds no tests. Save one on the instrument, and pull again.")
        try:
            self._tests = doubts.marked(cast(list[PulledTest], tests))  # an earlier `pull` did not
        except UNWORKABLE:
            raise UserError(f"{path} is damaged: a gas check cannot be followed. Pull it again.") from None

    def __len__(self) -> int:
        return len(self._tests)

    def newest(self, number: int | None = None, job: int | None = None) -> SavedTest:
        """The last test that has that number and job."""
        for test in reversed(self._tests):
            if number in (None, test.get("number")) and job in (None, test.get("job")):
                return SavedTest(test, self._instrument)
        wanted = "test" + f" {number}" * (number is not None) + f" of job {job}" * (job is not None)
        latest = [f"{test.get('number')} (job {test.get('job')})" for test in self._tests[-8:]]
        raise UserError(
            f"{self._path} has no {wanted}. Choose from {'..., ' * (len(self) > 8)}{', '.join(latest)}."
        )

    def of_job(self, job: int) -> list[SavedTest]:
        return [SavedTest(test, self._instrument) for test in self._tests if (test.get("job") or 0) == job]
