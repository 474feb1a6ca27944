"""Makes a blank instrument a ready-made one, through the firmware's own store."""

import os

from fluemeter_host.simulator.models.certificate import certificate
from fluemeter_host.simulator.shims.files import DATA, UNIT_NOTE

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from fluemeter_host.simulator.models.bench import Bench


def _has(name: str) -> bool:
    """By file name: loading would set a damaged file aside before the firmware could report it."""
    try:
        return any(name in entry for entry in os.listdir(DATA))
    except OSError:
        return False


def _module(name: str) -> "Any":
    return __import__(name, None, None, ("",))


class Factory:
    def __init__(self, options: "dict[str, Any]") -> None:
        self._options = options

    def _call(self, owner: "Any", name: str, *args: "Any") -> "Any":
        """In compiled firmware, names are shortened."""
        return getattr(owner, self._options["short_names"].get(name, name))(*args)

    def _store(self, name: str, *args: "Any") -> "Any":
        return self._call(self._call(_module("fluemeter.storage.store"), "Store", DATA), name, *args)

    def _with_preset(self, chosen: "dict[str, Any]") -> "dict[str, Any]":
        settings = {}
        if "region" in chosen:
            settings.update(self._call(_module("fluemeter.settings"), "preset", chosen["region"]))
        settings.update(chosen)
        return settings

    def prepare(self, bench: "Bench") -> None:
        options = self._options
        settings = {} if _has("settings") else self._with_preset(options["factory_settings"])
        settings.update(self._with_preset(options["settings"]))
        if options["calibrated"] and not _has("calibration"):
            self.calibrate(bench)
        if settings:
            saved = self._store("load", "settings") or {}
            saved.update(settings)
            self._store("save", "settings", saved)

    def calibrate(self, bench: "Bench") -> None:
        defaults = self._call(_module("fluemeter.sensing.calibration"), "checked", {})
        document = certificate(bench, self._options["calibration_time_s"], defaults)
        if not self._options["knows_t90"]:
            for cell in ("o2", "co", "no"):
                document.get(cell, {}).pop("t90_s", None)
        self._store("save", "calibration", document)
        if bench.unit.number is not None:
            with open(UNIT_NOTE, "w") as note:
                note.write(str(bench.unit.number))
        elif UNIT_NOTE in os.listdir("/"):
            os.remove(UNIT_NOTE)
