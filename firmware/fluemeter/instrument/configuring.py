"""Reads, checks and changes the settings. It is loaded only for that.

The table of settings, the fuels and the methods are each let go before the next is loaded.
"""

from fluemeter import text
from fluemeter.calc import Fuel, FuelError, get_fuel
from fluemeter.instrument.setup import analyser_for, fuel_spec
from fluemeter.loader import Owner
from fluemeter.text import Refusal

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Generator, Iterator, Mapping

    from fluemeter.contracts import Document, Settings
    from fluemeter.instrument.setup import Setup

_CALCULATION_KEYS = ("fuel", "own_fuel", "method", "o2_ref_pct", "nox_factor", "excess_air")


class _BadFuel(Refusal):
    """The screen gets a short phrase, and the serial line the calculation's own sentence."""

    sentence = ""

    def __str__(self) -> str:
        return self.sentence


def _with(settings: "Settings", changes: "Mapping[str, object]") -> "Settings":
    changed = settings.copy()
    changed.update(changes)  # type: ignore[typeddict-item]
    return changed


def load(setup: "Setup") -> None:
    """At start-up. What cannot be used gives way to its default."""
    stored, settings = setup.store.load("settings") or {}, {}
    with Owner() as owner:
        for row in owner.load("fluemeter.settings").each_setting():
            settings[row.key] = row.default
            if row.key == "fuel":
                usual_fuel = row.default
            try:
                if row.key in stored:
                    settings[row.key] = row.checked(stored.pop(row.key))
            except Refusal:
                setup.unreadable = True
    settings.update(stored)  # a newer release's are carried along, so that a downgrade loses nothing
    setup.settings = settings  # type: ignore[assignment]
    with Owner():
        try:
            fuel = get_fuel(fuel_spec(setup.settings))
        except FuelError:
            setup.unreadable, settings["fuel"] = True, usual_fuel
            fuel = get_fuel(usual_fuel)
    with Owner():
        setup.analyser = analyser_for(setup.settings, setup.gases.co is not None, fuel)
    _apply(setup)
    with Owner():
        from fluemeter.instrument.recalibrating import load_calibration

        load_calibration(setup)


def _checking(given: "Mapping[str, object]") -> "Generator[None, None, Document]":
    owner = Owner()
    try:
        table = yield from owner.loading("fluemeter.settings")
        rows = yield from table.finding(given)
        changes = {key: rows[key].checked(value) for key, value in given.items()}
        for key, value in table.preset(changes.get("region")).items():
            changes.setdefault(key, value)
        return changes
    finally:
        owner.release()


def _finding_fuel(spec: str) -> "Generator[None, None, Fuel]":
    owner = Owner()
    try:
        yield from owner.loading("fluemeter.calc.own_fuel" if ":" in spec else "fluemeter.calc.fuels")
        with Owner():
            return get_fuel(spec)
    except FuelError as error:
        refusal = _BadFuel(*error.phrase)
        refusal.sentence = str(error)
        raise refusal
    finally:
        owner.release()


def changing(setup: "Setup", given: "Mapping[str, object]") -> "Iterator[None]":
    changes = yield from _checking(given)
    before: "Mapping[str, object]" = setup.settings
    changed = [key for key in _CALCULATION_KEYS if changes.get(key, before[key]) != before[key]]
    if changed:
        settings, fuel, owner = _with(setup.settings, changes), setup.analyser.fuel, Owner()
        if "own_fuel" in changed and settings["fuel"] != "own":
            yield from _finding_fuel(settings["own_fuel"])  # only to refuse a bad one now
        if fuel_spec(settings) != fuel_spec(setup.settings):
            fuel = yield from _finding_fuel(fuel_spec(settings))
            if settings["fuel"] != "own":
                changes["fuel"] = fuel.name  # however it was typed
        try:
            yield from owner.loading("fluemeter.calc.conventions")
            if settings["method"] != "heat-balance":
                yield from owner.loading("fluemeter.calc." + settings["method"])
            with Owner():
                setup.analyser = analyser_for(settings, setup.gases.co is not None, fuel)
        finally:
            owner.release()
    setup.settings = _with(setup.settings, changes)
    _apply(setup)
    yield
    setup.store.save("settings", setup.settings)


def _apply(setup: "Setup") -> None:
    settings, gases = setup.settings, setup.gases
    text.use(settings["language"])
    gases.o2.linear = settings["o2_law"] == "linear"
    gases.no = gases.no_on_board if settings["no_cell"] == "fitted" else None
    if gases.co:
        gases.flush.limit_ppm = min(settings["co_protect_ppm"], gases.co.channel.range_ppm)
