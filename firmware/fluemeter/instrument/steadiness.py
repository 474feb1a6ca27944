"""Whether the readings have settled, which way each is moving, and their last two minutes.

Readings are averaged over 4 s steps, which takes out the sensors' noise. A value has settled when the
mean of its last three steps agrees with that of the three before.
"""

from array import array

from fluemeter.compat import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from fluemeter.contracts import ValueKey, Values

STEP_MS = const(4000)
HISTORY_STEPS = const(30)
_WINDOW_STEPS = const(6)
_NAN = float("nan")

# The change in 12 s that still counts as settled: so much, plus so many thousandths of the value.
# Both are whole thousandths, as a float would take a heap block of its own.
_ALLOWED: "dict[ValueKey, tuple[int, int]]" = {
    "o2_pct": (60, 0),
    "co_ppm": (1200, 20),
    "flue_temp_c": (500, 2),
    "no_ppm": (800, 20),
    "air_temp_c": (400, 0),
    "draught_pa": (1000, 30),
    "co2_pct": (40, 0),
    "co_air_free_ppm": (1500, 20),
    "nox_ref_ppm": (1000, 20),
    "efficiency_gross_pct": (60, 0),
    "efficiency_net_pct": (60, 0),
}
_NEEDED: "tuple[ValueKey, ...]" = ("o2_pct", "co_ppm", "flue_temp_c")
_MEASURED: "tuple[ValueKey, ...]" = _NEEDED + ("no_ppm", "air_temp_c", "draught_pa")
HISTORY_KEYS: "tuple[ValueKey, ...]" = _MEASURED + (
    "co2_pct",
    "co_air_free_ppm",
    "nox_ref_ppm",
    "efficiency_gross_pct",
    "efficiency_net_pct",
)

# Values that move with (1) or against (-1) one that is tracked, by the start of their keys.
_FOLLOWERS: "tuple[tuple[str, ValueKey, int], ...]" = (
    ("co_", "co_air_free_ppm", 1),
    ("nox_ppm", "no_ppm", 1),
    ("no", "nox_ref_ppm", 1),
    ("lambda", "o2_pct", 1),
    ("excess_air", "o2_pct", 1),
    ("dew_point", "o2_pct", -1),
    ("loss_gross", "efficiency_gross_pct", -1),
    ("loss_net", "efficiency_net_pct", -1),
)


class Steadiness:
    """`steady` needs valid, settled O2, CO and flue temperature; NO and air count while they have values."""

    def __init__(self) -> None:
        count = len(HISTORY_KEYS)
        self.steady = False
        self._values: "Values" = {}  # type: ignore[typeddict-item]
        self._means = array("f", [_NAN] * (count * HISTORY_STEPS))
        self._sums = array("f", [0] * count)
        self._readings = 0
        self._step = -1
        self._quiet: "set[ValueKey]" = set()  # the keys that had settled at the end of the last step
        self._unjudged = 0  # how many of the measured keys are still to be judged for it
        self._turn = 0

    def update(self, now_ms: int, values: "Values") -> None:
        self._values = values
        step = now_ms // STEP_MS
        if step != self._step:
            self._close_step(step)
        sums = self._sums
        row = 0
        for key in HISTORY_KEYS:
            value = values.get(key)
            if value is None:
                sums[row] = _NAN
                self._quiet.discard(key)
            else:
                sums[row] += value
            row += 1
        self._readings += 1
        if self._unjudged:
            # One key a reading keeps each update short.
            self._unjudged -= 1
            self._turn = (self._turn + 1) % len(_MEASURED)
            self._judge(_MEASURED[self._turn])
        self.steady = (
            ("no_ppm" in self._quiet or values.get("no_ppm") is None)
            and ("air_temp_c" in self._quiet or values.get("air_temp_c") is None)
            and self.settled(_NEEDED)
        )

    def settled(self, keys: "tuple[ValueKey, ...]") -> bool:
        """Whether all of these measured keys are valid and have settled."""
        for key in keys:
            if key not in self._quiet:
                return False
            # A jump ends it at once, without waiting for the step to close.
            last = self._means[HISTORY_KEYS.index(key) * HISTORY_STEPS + (self._step - 1) % HISTORY_STEPS]
            if not abs((self._values[key] or 0) - last) < 6 * _allowance(key, last):
                return False
        return True

    def trend(self, key: "ValueKey") -> int | None:
        """1 rising, -1 falling, 0 level; None while the value is invalid or too new to tell."""
        if self._values.get(key) is None:
            return None
        sign = 1
        if key not in HISTORY_KEYS:
            for start, tracked, sign in _FOLLOWERS:  # noqa: B007
                if key.startswith(start):
                    key = tracked
                    break
            else:
                return None
        oldest, _, last = self._recent(key, 3)
        change = last - oldest
        if change != change:
            return None
        if abs(change) <= _allowance(key, last):
            return 0
        return sign if change > 0 else -sign

    def history(self, key: "ValueKey") -> list[float | None]:
        """The last HISTORY_STEPS means, oldest first; all None for a key outside HISTORY_KEYS."""
        if key not in HISTORY_KEYS:
            return [None] * HISTORY_STEPS
        return [mean if mean == mean else None for mean in self._recent(key, HISTORY_STEPS)]

    def _recent(self, key: "ValueKey", steps: int) -> list[float]:
        start = HISTORY_KEYS.index(key) * HISTORY_STEPS
        return [self._means[start + step % HISTORY_STEPS] for step in range(self._step - steps, self._step)]

    def _close_step(self, step: int) -> None:
        # Steps that passed without a reading are gaps, like those with an invalid one.
        for past in range(max(self._step, step - HISTORY_STEPS), step):
            readings = self._readings if past == self._step else 0
            at = past % HISTORY_STEPS
            for total in self._sums:
                self._means[at] = total / readings if readings else _NAN
                at += HISTORY_STEPS
            if not readings:
                self._quiet.clear()
        self._sums = array("f", bytes(4 * len(HISTORY_KEYS)))
        self._readings = 0
        self._step = step
        self._unjudged = len(_MEASURED)

    def _judge(self, key: "ValueKey") -> None:
        means = self._recent(key, _WINDOW_STEPS)
        allowed = _allowance(key, means[-1])
        if key in self._quiet:
            allowed *= 1.5  # so that the sign does not flicker at the edge
        ordered = sorted(means)
        spread = ordered[-1] - ordered[0]
        drift = abs(sum(means[3:]) - sum(means[:3])) / 3
        # Noise does not climb six times in a row; a lagging cell does.
        if ordered == means or sorted(means, reverse=True) == means:
            drift *= 2
        # A gap is NaN, which fails the comparison.
        total = self._sums[HISTORY_KEYS.index(key)]
        if drift <= allowed and spread <= 3 * allowed and total == total:
            self._quiet.add(key)
        else:
            self._quiet.discard(key)


def _allowance(key: "ValueKey", value: float) -> float:
    floor, share = _ALLOWED[key]
    return (floor + share * abs(value)) * 0.001
