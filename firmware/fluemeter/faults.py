"""The fault and warning codes. The texts `fault.CODE` and `cure.CODE` say what each means and what to do."""

from fluemeter.text import has, t

# The order is that of urgency. Logs store a code by its name, so rows may move.
CODES = (
    "co-over-range",
    "co-alarm",
    "battery-flat",
    "bus-stuck",
    "gas-adc",
    "temp-adc",
    "gas-adc-12-bit",
    "temp-adc-12-bit",
    "reference",
    "cell-temp",
    "cell-temp-range",
    "co-potentiostat",
    "no-potentiostat",
    "co-cell",
    "o2-cell",
    "no-cell",
    "zero-refused",
    "zero-co",
    "zero-hot-probe",
    "zero-unsteady",
    "stored-baseline",
    "no-over-range",
    "o2-worn",
    "o2-low",
    "flue-probe-open",
    "flue-probe-reversed",
    "air-probe-open",
    "air-probe-reversed",
    "no-bias-lost",
    "cell-settling",
    "zero-needed",
    "uncalibrated",
    "zero-stale",
    "battery-low",
    "storage-damaged",
    "storage-newer",
    "storage-full",
    "storage-failed",
    "pressure-sensor",
    "ambient-sensor",
    "display",
    "restarted",
    "check-failed",
    "calibration-due",
    "co-proof-due",
    "co-not-fitted",
    "implausible",
    "air-from-flue",
    "co-untested",
)


REMARKS = ("air-from-flue", "co-untested")  # they need no action, so they are only mentioned


def message(code: str) -> tuple[str, str]:
    """Title and advice for a code. A code from newer firmware stands as its own title."""
    return (t("fault." + code), t("cure." + code)) if has("fault." + code) else (code, "")
