"""Work a saved reading out again, with the fuel and method that its record names."""

from fluemeter.instrument.results import inputs
from fluemeter.instrument.setup import analyser_for
from fluemeter.quantities import RAW_KEYS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from fluemeter.calc import Fuel
    from fluemeter.contracts import Raw, Record, SavedReading, Values


def recompute(
    record: "Record", reading: "SavedReading", worded: bool = True, fuel: "Fuel | None" = None
) -> "Values":
    """The reading's raw values, and all that derives from them. A board does without the `worded` notes."""
    analyser = analyser_for(record, "co-not-fitted" not in record.get("faults", ()), fuel)
    raw: "Raw" = {key: reading.get(key) for key in RAW_KEYS}  # type: ignore[assignment]
    work_out = analyser.derive if worded else analyser.compute
    results = work_out(*inputs(raw))
    values: "Values" = results  # type: ignore[assignment]
    spreads = analyser.uncertainty_pct(*inputs(raw), results)
    values["uncertainty_gross_pct"], values["uncertainty_net_pct"] = spreads
    values.update(raw)
    return values
