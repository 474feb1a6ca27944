"""One reading in, every derived value out: what is valid, which method applies, and why a value is blank."""

from fluemeter.calc import uncertainty
from fluemeter.calc.balance import Balance, air_water
from fluemeter.calc.fuel import Fuel, get_fuel

TYPE_CHECKING = False
if TYPE_CHECKING:
    from fluemeter.calc.balance import Gas
    from fluemeter.calc.contracts import Losses, Results

# Each but the last is a fixed formula, in the module of its name; conventions.py says what that must hold.
METHODS = ("bs845", "uni", "siegert", "ptc4", "heat-balance")

# Above this the sample is air, and whatever is derived from O2 is noise.
MAX_O2_PCT = 20.0

# The lowest and the highest that a reading can be.
LIMITS = {
    "o2_pct": (0, 25),
    "co_ppm": (0, 200000),
    "no_ppm": (0, 20000),
    "flue_temp_c": (-60, 1400),
    "air_temp_c": (-60, 400),
    "humidity_pct": (0, 100),
    "pressure_hpa": (300, 2000),
}


class Analyser:
    """A fuel and a method, with all that does not depend on the reading worked out once.

    `excess_air="simple"` leaves V0/A0 out, as UK handhelds do. With `co_measured=False` the efficiency leaves
    the CO loss out; otherwise a CO of None is a failed reading, and blanks what needs it. `co2_measured`
    picks UNI's CO2 form, for an O2 that `analyse` worked back from CO2.
    Raises ValueError for an unknown fuel, method or option.

    `bases` holds "gross", "net" or both: the efficiencies that the method gives. It is empty if the method
    cannot do this fuel. `is_formula` is false for the heat balance alone.
    """

    def __init__(
        self,
        fuel: Fuel | str,
        method: str = "bs845",
        o2_ref_pct: float | None = None,
        nox_factor: float = 1.05,
        excess_air: str = "method",
        co_measured: bool = True,
        *,
        co2_measured: bool = False,
    ) -> None:
        from fluemeter.calc import conventions

        self.fuel = fuel = get_fuel(fuel) if isinstance(fuel, str) else fuel
        self.method = method
        self.o2_ref_pct = fuel.o2_ref_pct if o2_ref_pct is None else o2_ref_pct
        conventions.check_options(self.o2_ref_pct, nox_factor, excess_air)
        chosen = conventions.Method(method, fuel, co2_measured)
        self.bases, self.is_formula, self._formula = chosen.bases, chosen.is_formula, chosen.formula
        self._air_o2_pct, self._co2_max_pct, v0_a0 = chosen.stoichiometry
        self._own_air_c, self._flue_range_c = chosen.air_temp_c, chosen.flue_range_c
        self._nox_factor = nox_factor
        self._co_measured = co_measured
        self._simple_air = excess_air == "simple"
        self._v0_a0 = 1.0 if self._simple_air else v0_a0
        self._to_ref = 1.0 - self.o2_ref_pct / self._air_o2_pct
        self._balance = fuel.balance = fuel.balance or Balance(fuel)
        self._blank = chosen.blank_results(self.o2_ref_pct, co_measured)
        self._worded: tuple[list[str], list[str]] = [], []

    def derive(
        self,
        o2_pct: float | None,
        co_ppm: float | None,
        no_ppm: float | None,
        flue_temp_c: float | None,
        air_temp_c: float | None,
        humidity_pct: float | None = 50.0,
        pressure_hpa: float | None = 1013.25,
    ) -> "Results":
        """A new dict of every derived value. Gases are dry; a reading of None is missing or invalid.

        It never raises: a value that cannot be computed is None, and `notes` says why.
        """
        values = self.compute(o2_pct, co_ppm, no_ppm, flue_temp_c, air_temp_c, humidity_pct, pressure_hpa)
        codes, worded = values["note_codes"], self._worded
        if codes != worded[0]:  # a file's rows mostly have the notes of the row before
            from fluemeter.calc.notes import sentences

            worded = self._worded = codes[:], sentences(codes, self.method)
        values["notes"] = worded[1][:]
        return values

    def compute(
        self,
        o2_pct: float | None,
        co_ppm: float | None,
        no_ppm: float | None,
        flue_temp_c: float | None,
        air_temp_c: float | None,
        humidity_pct: float | None = 50.0,
        pressure_hpa: float | None = 1013.25,
    ) -> "Results":
        """As `derive`, with `note_codes` but no `notes`. A board calls this, and so holds no sentences."""
        values = self._blank.copy()
        notes = values["note_codes"] = values["note_codes"][:]
        o2 = _checked(o2_pct, "o2_pct", notes)
        if o2 is not None and o2 > MAX_O2_PCT:
            o2 = None
            notes.append("sample-is-air")
        elif o2 == 0 and not co_ppm and flue_temp_c == 0:
            o2 = None
            notes.append("all-zero")
        elif o2 == 0 and co_ppm == 0:
            notes.append("no-oxygen")
        co = _checked(co_ppm, "co_ppm", notes) if self._co_measured else 0.0
        no = _checked(no_ppm, "no_ppm", notes)
        flue = _checked(flue_temp_c, "flue_temp_c", notes)
        air = _checked(air_temp_c, "air_temp_c", notes)
        humidity = _checked(humidity_pct, "humidity_pct", notes)
        pressure = _checked(pressure_hpa, "pressure_hpa", notes)
        if no is not None:
            values["nox_ppm"] = no * self._nox_factor
        if o2 is None:
            return values

        dilution = self._air_o2_pct / (self._air_o2_pct - o2)
        self._emissions(values, dilution, co, no)
        possible = co is None or self._balance.allows(o2, co, dilution)
        if not possible:
            notes.append("too-much-co")
        moisture = None
        if air is not None and humidity is not None and pressure is not None:
            moisture = air_water(air, humidity, pressure)
            if moisture is None or moisture > 0.06:  # a dew point of 35 °C, the most that weather gives
                notes.append("humid-air")
        gas = self._balance.gas(o2, co, moisture or 0.0) if co is not None and possible else None
        if gas is None and not self.is_formula:
            return values
        co2 = self._composition(values, dilution, co, None if self.is_formula else gas)
        if moisture is None or pressure is None:
            gas = pressure = None  # without them, nothing follows from the heat balance
        else:
            # A fixed formula's dew point leaves CO out, so that it does not need a CO reading.
            wet = gas if gas and not self.is_formula else self._balance.gas(o2, 0.0, moisture)
            values["dew_point_c"] = self._balance.dew_point_c(wet, pressure)
            if values["dew_point_c"] is None:
                notes.append("no-water")

        air = self._own_air_c if air is None else air
        if flue is None or air is None or not possible:
            return values
        if flue < air:
            notes.append("flue-cold")
            return values
        if self._formula:
            self._losses(values, self._formula(o2, co2, co, flue, air))
            if self._flue_range_c and not self._flue_range_c[0] <= flue <= self._flue_range_c[1]:
                notes.append(self.method + "-range")
        if pressure:
            self._heat_balance(values, gas, flue, air, pressure)
        return values

    def uncertainty_pct(
        self,
        o2_pct: float | None,
        co_ppm: float | None,
        no_ppm: float | None,
        flue_temp_c: float | None,
        air_temp_c: float | None,
        humidity_pct: float | None = 50.0,
        pressure_hpa: float | None = 1013.25,
        results: "Results | None" = None,
    ) -> tuple[float | None, float | None]:
        """The ± of the gross and the net efficiency or loss, in points, from the sensors' tolerances alone.

        A fixed formula's own error is often far larger: see `formula_error_gross_pct` among the results.
        It is quicker if it is given this reading's `results`.
        """
        values = results or self.compute(
            o2_pct, co_ppm, None, flue_temp_c, air_temp_c, humidity_pct, pressure_hpa
        )
        losses = values["loss_gross_pct"], values["loss_net_pct"]
        if losses == (None, None):
            return losses

        def losses_at(o2: float, co: float, flue: float, air: float) -> "Losses":
            if self._formula:
                return self._formula(o2, self._co2_max_pct * (1.0 - o2 / self._air_o2_pct), co, flue, air)
            pressure = pressure_hpa or 0.0
            gas = self._balance.gas(o2, co, air_water(air, humidity_pct or 0.0, pressure) or 0.0)
            return self._balance.burn(gas, flue, air, pressure)[0]

        co = (co_ppm or 0.0) if self._co_measured else 0.0
        return uncertainty.combined(
            losses_at,
            losses,
            (o2_pct or 0.0, co, flue_temp_c or 0.0, air_temp_c or 0.0),
            values["loss_co_gross_pct"] is not None,
            None if self.is_formula else values["dew_point_c"],
        )

    def _emissions(self, values: "Results", dilution: float, co: float | None, no: float | None) -> None:
        if no is not None:
            air_free = no * dilution
            values["no_ref_ppm"] = air_free * self._to_ref
            air_free *= self._nox_factor
            at_ref = values["nox_ref_ppm"] = air_free * self._to_ref
            per_m3, per_kwh, per_mmbtu = self.fuel.nox_per_ppm
            values["nox_mg_m3"] = at_ref * per_m3
            values["nox_mg_kwh"] = air_free * per_kwh
            values["nox_lb_mmbtu"] = air_free * per_mmbtu
        if co is not None and self._co_measured:
            air_free = values["co_air_free_ppm"] = co * dilution
            at_ref = values["co_ref_ppm"] = air_free * self._to_ref
            per_m3, per_kwh, per_mmbtu = self.fuel.co_per_ppm
            values["co_mg_m3"] = at_ref * per_m3
            values["co_mg_kwh"] = air_free * per_kwh
            values["co_lb_mmbtu"] = air_free * per_mmbtu

    def _composition(self, values: "Results", dilution: float, co: float | None, gas: "Gas | None") -> float:
        """CO2 and excess air: from the balance's `gas`, or else as the formula has them. Returns the CO2."""
        co2 = values["co2_pct"] = self._balance.co2_pct(gas) if gas else self._co2_max_pct / dilution
        if gas and not self._simple_air:
            excess = self._balance.excess_air(gas)
        else:
            excess = (dilution - 1.0) * self._v0_a0
        values["lambda"] = 1.0 + excess
        values["excess_air_pct"] = 100.0 * excess
        if co is not None and self._co_measured and self.fuel.carbon_mol_kg and co2:
            values["co_co2_ratio"] = co * 1e-4 / co2
        return co2

    def _heat_balance(
        self, values: "Results", gas: "Gas | None", flue: float, air: float, pressure: float
    ) -> None:
        """Condensation, and the balance's efficiency: as the result, or to hold a fixed formula against."""
        dew = values["dew_point_c"]
        condensing = values["condensing"] = dew is not None and flue < dew
        if not condensing:
            values["condensate_kg_kwh"] = 0.0
        elif self.is_formula:
            values["note_codes"].append("condensing")
        if gas is None:
            return
        losses, useful_kj_kg, condensate_kg_kwh = self._balance.burn(gas, flue, air, pressure)
        if condensing:
            values["condensate_kg_kwh"] = condensate_kg_kwh
        if not self.is_formula:
            if self._losses(values, losses):
                values["fuel_efficiency_gross_pct"] = 100.0 * useful_kj_kg / self.fuel.gross_kj_kg
                values["fuel_efficiency_net_pct"] = 100.0 * useful_kj_kg / self.fuel.net_kj_kg
        elif useful_kj_kg > 0.0:
            gross, net = losses[:2]
            if condensing:
                values["balance_gross_pct"], values["balance_net_pct"] = 100.0 - gross, 100.0 - net
            if values["loss_gross_pct"] is not None:
                values["formula_error_gross_pct"] = gross - values["loss_gross_pct"]
            if values["loss_net_pct"] is not None:
                values["formula_error_net_pct"] = net - values["loss_net_pct"]

    def _losses(self, values: "Results", losses: "Losses") -> bool:
        """Enter the losses and their efficiencies, unless they are more than the fuel has to lose."""
        gross, net, dry, water, unburnt = losses
        if (gross or dry or 0.0) >= 100.0 or (net or 0.0) >= 100.0:
            values["note_codes"].append("flue-hot")
            return False
        if gross is not None:
            values["loss_gross_pct"], values["efficiency_gross_pct"] = gross, 100.0 - gross
        if net is not None:
            values["loss_net_pct"], values["efficiency_net_pct"] = net, 100.0 - net
        values["loss_dry_gross_pct"], values["loss_water_gross_pct"] = dry, water
        if self._co_measured:
            values["loss_co_gross_pct"] = unburnt
        return True


def _checked(value: float | None, key: str, notes: list[str]) -> float | None:
    low, high = LIMITS[key]
    if value is not None and low <= value <= high:
        return value
    notes.append(key.partition("_")[0] + ("-missing" if value is None else "-range"))
    return None
