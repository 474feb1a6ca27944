"""Which rows of a log may be averaged: flue gas, unbroken, and no longer changing."""

import math
from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy
from numpy.typing import NDArray

from fluemeter.instrument.place import WEAKEST_O2_PCT
from fluemeter_host.reports.log import Log

STEADY_S = 30
_FEWEST_ROWS = 3
_WAVERING_S = 600
_SETTING_S = 40
_LEAD_S = 60
_TAIL_S = 5
_WAVERING_TAIL_S = 60
# A quiet spell is only a lull if the fire swings for most of its run, and the spell is short or soon over.
_LULL_SHARE = 1 / 3
_LULL_S = 120
_HELD_S, _HELD_ROWS, _MOST_REPEATED_SHARE = 3600, 12, 0.1
_OTHER_SETTING_O2_PCT = 0.5
# How far a value may range within a steady period: so much, plus this share of itself.
_BANDS = {"o2_pct": (0.4, 0.0), "co_ppm": (6.0, 0.15), "no_ppm": (5.0, 0.1), "flue_temp_c": (1.5, 0.01)}
# The probe's way in and out moves a whole run's O2 and temperature a little by itself.
_OTHER_RESULT = _BANDS | {"o2_pct": (1.0, 0.0), "flue_temp_c": (10.0, 0.0)}


class Period(NamedTuple):
    first: int
    last: int
    steady: bool = True

    @property
    def rows(self) -> slice:
        return slice(self.first, self.last + 1)

    @property
    def size(self) -> int:
        return self.last - self.first + 1


def flue_rows(log: Log) -> NDArray[numpy.bool_]:
    measuring = numpy.array([state in ("", "measuring") for state in log.texts["state"]])
    o2 = log.column("o2_pct")
    # An O2 of exactly 0 with no CO to bear it out is an analyser that is off.
    alive = (o2 != 0) | (log.column("co_ppm") > 0) | log.has_fault("co-over-range")
    return measuring & (o2 < WEAKEST_O2_PCT) & alive & ~held_rows(log)


def held_rows(log: Log) -> NDArray[numpy.bool_]:
    """Where a plant's logger has repeated its last values to the digit, as it does when the boiler is off."""
    held = numpy.zeros(len(log), dtype=bool)
    o2, flue = log.column("o2_pct"), log.column("flue_temp_c")
    same = numpy.concatenate(([False], (o2[1:] == o2[:-1]) & (flue[1:] == flue[:-1]), [False]))
    edges = numpy.flatnonzero(same[1:] != same[:-1])
    for first, last in zip(edges[::2], edges[1::2]):
        if log.timed and last - first >= _HELD_ROWS and log.seconds[last] - log.seconds[first] >= _HELD_S:
            held[first + 1 : last + 1] = True
    # Coarse readings of a steady burner repeat too. Those that are held stand out, as the others never do.
    others = same[:-1][~held & ~numpy.isnan(o2)]
    return held & (len(others) > _HELD_ROWS and others.mean() < _MOST_REPEATED_SHARE)


def differ(result: Mapping[str, float | None], other: Mapping[str, float | None]) -> bool:
    """Whether two sets of means are far enough apart to tell another story."""
    for key, (floor, share) in _OTHER_RESULT.items():
        one, two = result.get(key), other.get(key)
        if one is not None and two is not None and abs(one - two) > floor + share * abs(one):
            return True
    return False


def periods(log: Log) -> list[Period]:
    """The last steady period, after the first if the burner was set differently then.

    A fire that never settles, as wood's, gives the mean of its last long run instead.
    """
    if not log.timed:
        return []
    runs = list(_runs(log))
    steady = [period for run in runs for period in _settled(log, run)]
    for run in reversed(runs):
        if steady and log.seconds[steady[-1].last] > log.seconds[run.last] - _WAVERING_S / 2:
            break  # otherwise the fire has swung ever since
        if wavering := _wavering(log, run):
            return [wavering]
    if not steady:
        return []
    last = steady[-1]
    # A short plateau may be a stage of ignition.
    first = next((period for period in steady if _duration_s(log, period) >= _SETTING_S), last)
    o2 = log.column("o2_pct")
    moved = abs(o2[first.rows].mean() - o2[last.rows].mean()) >= _OTHER_SETTING_O2_PCT
    return [first, last] if moved and log.setup(first.first) == log.setup(last.first) else [last]


def _settled(log: Log, run: Period) -> list[Period]:
    """The steady periods of a run, trimmed, without its lulls."""
    found = _steady(log, run)
    if sum(period.size for period in found) < _LULL_SHARE * run.size:
        # One that ends the run may be where a warm-up or a tuning came to rest.
        swings = _wavering(log, run) is not None
        found = [
            period
            for period in found
            if _duration_s(log, period) >= _LULL_S
            or not (swings or log.seconds[run.last] - log.seconds[period.last] > _WAVERING_TAIL_S)
        ]
    # Its two edges still hold the end of one change and the start of the next.
    trimmed = [_trimmed(log, period, min(_LEAD_S, _duration_s(log, period) / 3), _TAIL_S) for period in found]
    if not found and run == (0, len(log) - 1, True) and _is_short_and_steady(log):
        return [run]
    return [period for period in trimmed if _vouched_for(log, period)]


def _is_short_and_steady(log: Log) -> bool:
    """Whether the instrument vouches for every row of a log that is too short for us to judge."""
    return (
        len(log) > 1 and log.seconds[-1] - log.seconds[0] < STEADY_S and set(log.texts["steady"]) == {"true"}
    )


def _vouched_for(log: Log, period: Period) -> bool:
    """Where the instrument's own judgement was logged, it must have agreed at some point."""
    return set(log.texts["steady"][period.rows]) != {"false"}


def _wavering(log: Log, run: Period) -> Period | None:
    """As much of a long run as is not going anywhere, as it is in a warm-up. At least its second half."""
    duration_s = _duration_s(log, run)
    if duration_s < _WAVERING_S:
        return None
    for lead_s in (_LEAD_S, duration_s / 4, duration_s / 2):
        period = _trimmed(log, run, lead_s, _WAVERING_TAIL_S)
        if period.size >= 2 * _FEWEST_ROWS and not _drifts(log, period):
            return period._replace(steady=False)
    return None


def _drifts(log: Log, period: Period) -> bool:
    for key in ("o2_pct", "flue_temp_c"):
        early, late = (part.mean() for part in numpy.array_split(log.column(key)[period.rows], 2))
        floor, share = _BANDS[key]
        if abs(late - early) > 2 * (floor + share * abs(late)):
            return True
    return False


def _duration_s(log: Log, period: Period) -> float:
    return log.seconds[period.last] - log.seconds[period.first]


def _runs(log: Log) -> Iterator[Period]:
    """Stretches of flue gas with no gap, and no change of fuel, method or which sensors are valid."""
    flue = flue_rows(log)
    starts = log.cut.copy()
    starts[1:] |= [log.setup(row) != log.setup(row - 1) for row in range(1, len(log))]
    for flags in (flue, *(numpy.isnan(log.column(key)) for key in (*_BANDS, "air_temp_c"))):
        starts[1:] |= flags[1:] != flags[:-1]
    firsts = numpy.flatnonzero(starts).tolist()
    for first, following in zip(firsts, [*firsts[1:], len(log)]):
        if flue[first]:
            yield Period(first, following - 1)


def _steady(log: Log, run: Period) -> list[Period]:
    """Each period grows backwards from its end, as readings approach their value from before."""
    columns = [
        (log.column(key)[run.rows].tolist(), band)
        for key, band in _BANDS.items()
        if not math.isnan(log.column(key)[run.first])
    ]
    found = []
    last = run.last
    while last > run.first:
        first = run.first
        for values, band in columns:
            first = run.first + _reach(values, last - run.first, first - run.first, *band)
        period = Period(first, last)
        if _duration_s(log, period) >= STEADY_S and period.size >= _FEWEST_ROWS:
            found.append(period)
            last = first
        last -= 1
    return found[::-1]


def _reach(values: list[float], last: int, limit: int, floor: float, share: float) -> int:
    """The earliest index, down to `limit`, from which the values up to `last` stay within their band."""
    low = high = values[last]
    width = floor + share * abs(low)
    for index in range(last - 1, limit - 1, -1):
        low, high = min(low, values[index]), max(high, values[index])
        if high - low > width:
            return index + 1
    return limit


def _trimmed(log: Log, period: Period, lead_s: float, tail_s: float) -> Period:
    seconds = log.seconds[period.rows]
    first = int(numpy.searchsorted(seconds, seconds[0] + lead_s))
    last = int(numpy.searchsorted(seconds, seconds[-1] - tail_s, "right")) - 1
    return Period(period.first + min(first, last), period.first + last)
