"""What a tuning leaves: before and after, whether the burner is safe, and the fuel saved."""

from fluemeter.calc import Analyser
from fluemeter.quantities import AIR_O2_PCT, RAW_KEYS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from fluemeter.activities.aligned import Aligned
    from fluemeter.activities.knee import Curve
    from fluemeter.activities.tuning_plan import Plan
    from fluemeter.contracts import Context, SavedReading


class Snapshot:
    """The readings of one moment. CO is left out while its cell is still on the way."""

    def __init__(self, context: "Context", gas: "Aligned", basis: str, label: str) -> None:
        values = context.values
        self.reading: SavedReading = {key: values[key] for key in RAW_KEYS}  # type: ignore[assignment]
        self.reading["label"] = label
        self.summary = [values["o2_pct"], values["co_air_free_ppm"], efficiency_pct(context, basis)]
        self.o2_pct, self.rise_c = gas.o2_pct, rise_c(context)
        self._co_ppm = values["co_ppm"]
        if not gas.has_arrived:
            self.reading["co_ppm"] = self.summary[1] = self.summary[2] = None
            self._co_ppm = (gas.co_ppm or 0.0) * (1 - gas.o2_pct / AIR_O2_PCT)

    def fuel_efficiency_pct(self, balance: Analyser) -> float | None:
        reading = self.reading
        return balance.compute(
            reading["o2_pct"],
            self._co_ppm if balance.fuel.carbon_mol_kg else 0.0,
            None,
            reading["flue_temp_c"],
            reading["air_temp_c"],
            reading["humidity_pct"],
            reading["pressure_hpa"],
        )["fuel_efficiency_gross_pct"]


def rise_c(context: "Context") -> float:
    """How far the flue is above the air."""
    air_c = context.values["air_temp_c"]
    return (context.values["flue_temp_c"] or 0.0) - (20.0 if air_c is None else air_c)


def efficiency_pct(context: "Context", basis: str) -> float | None:
    return context.values["efficiency_net_pct" if basis == "net" else "efficiency_gross_pct"]


def fuel_saved_pct(balance: Analyser, before: Snapshot, after: Snapshot) -> float | None:
    """For the same useful heat. It is always by the heat balance, as a fixed formula hides condensation."""
    before_pct, after_pct = before.fuel_efficiency_pct(balance), after.fuel_efficiency_pct(balance)
    if not (before_pct and after_pct):
        return None
    # The air alone moves the flue's rise by no more than it moves the flow. More is a change of rate or load.
    flow = (AIR_O2_PCT - before.o2_pct) / (AIR_O2_PCT - after.o2_pct)
    spare_c = 2 + 0.04 * before.rise_c
    if not min(1, flow) * before.rise_c - spare_c <= after.rise_c <= max(1, flow) * before.rise_c + spare_c:
        return None
    return 100 * (1 - before_pct / after_pct)


def flaw(plan: "Plan", curve: "Curve", gas: "Aligned") -> str | None:
    """Why the burner must not be left as it is, if so."""
    o2_pct, knee_pct = gas.o2_pct, curve.knee_pct()
    if (gas.co_ppm or 0.0) > plan.high_ppm:
        return "co-high"
    if o2_pct < (plan.least_pct if knee_pct is None else max(plan.least_pct, knee_pct + 0.3)):
        return "soot" if plan.is_oil and o2_pct < plan.least_pct else "too-rich"
    if plan.band and not plan.band[0] - 0.2 <= o2_pct <= plan.band[1] + 0.2:
        return "off-band"
    return None
