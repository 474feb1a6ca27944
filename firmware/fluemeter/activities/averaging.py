"""A mean of readings."""

from fluemeter.quantities import RAW_KEYS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from fluemeter.contracts import Raw, SavedReading, Values


class Mean:
    """The mean of each raw value. One that was ever invalid has none."""

    def __init__(self) -> None:
        self.count = 0
        self._sums: list[float | None] = [0] * len(RAW_KEYS)

    def add(self, values: "Raw | Values") -> None:
        sums = self._sums
        for at, key in enumerate(RAW_KEYS):
            value, total = values[key], sums[at]
            sums[at] = None if value is None or total is None else total + value
        self.count += 1

    def reading(self, label: str) -> "SavedReading":
        reading: "SavedReading" = {"label": label}  # type: ignore[typeddict-item]
        for key, total in zip(RAW_KEYS, self._sums):
            reading[key] = None if total is None or not self.count else total / self.count
        return reading
