"""A saved test as a short plain text, which fits a QR code on the panel.

What does not fit is left out whole, the least important first, and the ticket then ends in "...".
"""

from fluemeter.activities.wording import figure_of, why
from fluemeter.compat import const
from fluemeter.dates import from_unix
from fluemeter.faults import REMARKS
from fluemeter.text import has

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Callable, Generator, Iterator

    from fluemeter.contracts import Check, Record, SavedReading, Settings, ValueKey

    # Its rank, the step on whose line it stands (or "" for a line of its own), and its words.
    _Part = tuple[int, str, str]

MOST_BYTES = const(230)
_CUT = "\n..."

# Ranks. Those of readings count on from the last.
_HEADING = const(0)
_DOUBT = const(1)  # also a reason or a remark, which may be a warning
_FAILED = const(2)
_RESULT = const(3)
_READING = const(4)

# Phones guess at how anything but ASCII is coded, so these are spelt out.
_SPECIAL = "₂°²³λäöüÄÖÜßàèéìòùÈ"
_SPELT = (
    "2",
    "",
    "2",
    "3",
    "lambda",
    "ae",
    "oe",
    "ue",
    "Ae",
    "Oe",
    "Ue",
    "ss",
    "a'",
    "e'",
    "e'",
    "i'",
    "o'",
    "u'",
    "E'",
)
_READING_KEYS: "tuple[ValueKey, ...]" = (
    "co_ppm",
    "co2_pct",
    "o2_pct",
    "co_co2_ratio",
    "co_air_free_ppm",
    "flue_temp_c",
    "efficiency_net_pct",
    "air_temp_c",
    "no_ppm",
    "draught_pa",
)


def composing(
    record: "Record", settings: "Settings", serial_number: str, say: "Callable[..., str]"
) -> "Generator[None, None, str]":
    """In steps that each fit a turn of the loop. `say` is `text.t` or `text.english`."""
    parts: list[tuple[int, int, str, str]] = []
    for rank, step, words in _Ticket(record, settings, say).parts(serial_number):
        parts.append((rank, len(parts), _plain(step), _plain(words)))
        yield
    kept, room = [], MOST_BYTES + 1 - len(_CUT)
    steps = [""]
    for _, place, step, words in sorted(parts):
        size = len(words.encode()) + (1 if not step else 2 if step in steps else len(step.encode()) + 3)
        if size <= room:
            room -= size
            kept.append((place, step, words))
            steps.append(step)
    yield
    lines: list[str] = []
    line_of: dict[str, int] = {}
    for _, step, words in sorted(kept):
        if step in line_of:
            lines[line_of[step]] += ", " + words
            continue
        if step:
            line_of[step] = len(lines)
        lines.append(step + ": " + words if step else words)
    return "\n".join(lines) + ("" if len(kept) == len(parts) else _CUT)


def _plain(words: str) -> str:
    for special, spelt in zip(_SPECIAL, _SPELT):
        if len(words.encode()) == len(words):
            break
        words = words.replace(special, spelt)
    return words


class _Ticket:
    def __init__(self, record: "Record", settings: "Settings", say: "Callable[..., str]") -> None:
        self._record, self._settings, self._say = record, settings, say

    def parts(self, serial_number: str) -> "Iterator[_Part]":
        """In the order in which they are read."""
        record, say = self._record, self._say
        verdict, reason = record.get("verdict"), record.get("reason")
        title = self._name("act.", record.get("kind", "test"))
        yield _HEADING, "", title + ": " + self._name("verdict.", verdict) if verdict else title
        yield _HEADING, "", say("ticket.test", record["number"], record.get("job", "?"))
        yield _HEADING, "", self._time()
        if reason:
            yield _DOUBT, "", say(*why(reason))
        yield from self._doubts()
        checks = record.get("checks") or []
        failed = [check for check in checks if check["verdict"] == "fail"]
        judged: list[tuple[str, str]] = []
        for check in failed + checks:
            if (check["step"], check["key"]) not in judged:  # a value may have two limits
                rank = _RESULT if check not in failed else _FAILED if judged else _HEADING
                judged.append((check["step"], check["key"]))
                yield rank, self._step(check["step"]), self._check(check)
        found = record.get("results") or record.get("tuning") or record.get("stack") or {}
        told = (
            [key for _, key in judged]
            + ["o2_ref_pct"]
            + list(_READING_KEYS if record.get("readings") else ())
        )
        for key, value in sorted(found.items()):
            if isinstance(value, (int, float)) and key not in told and has("q." + key):
                yield _RESULT, "", self._value(key, value)
        for reading in record.get("readings", ()):
            yield from self._reading(reading, judged)
        if record.get("readings") and "fuel" in record:
            fuel = say("fuel." + record["fuel"] if has("fuel." + record["fuel"]) else "fuel.own")
            yield _READING + 1, "", fuel if verdict else fuel + ", " + self._name("opt.", record["method"])
        yield _HEADING, "", "fluemeter " + serial_number

    def _doubts(self) -> "Iterator[_Part]":
        record, say = self._record, self._say
        reason, flaw = record.get("reason"), (record.get("tuning") or {}).get("flaw")
        if flaw:
            yield _HEADING, "", self._name("tune.left.", str(flaw))  # it is a tuning's verdict
        if record.get("doubted"):
            yield _DOUBT, "", say("ticket.doubts", *record["doubted"])
        codes = [code for code in record.get("faults", ()) if code != reason]
        for index, code in enumerate(codes):
            minor = index > 1 or code in REMARKS
            yield _READING + 3 if minor else _DOUBT, "", "! " + self._name("fault.", code)
        if not record.get("steady") and record.get("verdict") != "invalid":
            yield _DOUBT, "", say("ticket.unsteady")
        for remark in record.get("remarks") or ():
            if remark != reason:
                yield _DOUBT, "", say(*why(remark))

    def _name(self, family: str, word: str) -> str:
        """A word from newer firmware stands as it is."""
        return self._say(family + word) if has(family + word) else word[:24]

    def _step(self, step: str) -> str:
        return "" if step in ("", "flue") else self._name("step.", step)

    def _time(self) -> str:
        time_s = self._record.get("time_s")
        if time_s is None:
            return self._say("no-time")
        return "%d-%02d-%02d %02d:%02d" % from_unix(time_s + int(self._settings["utc_offset_h"] * 3600))[:5]

    def _amount(self, key: str, value: float) -> str:
        unit, decimals = figure_of(key) if has("q." + key) else ("", 4)
        if unit == "°C" and self._settings["temp_unit"] == "f":
            value, unit = value * 1.8 + 32, "°F"
        digits = "%.*f" % (decimals, value)
        digits = (digits if float(digits) else digits.lstrip("-")).replace(".", self._say("decimal-mark"))
        return digits + " " + unit if unit else digits

    def _value(self, key: str, value: "float | None") -> str:
        label = self._name("q.", key)
        if key.split("_")[-1].isdigit():
            label += ":"  # "Smoke sample 1" must not run into its value
        words = label + " " + (self._say("no-value") if value is None else self._amount(key, value))
        if key.endswith("_mg_m3"):
            reference = (self._record.get("results") or {}).get("o2_ref_pct", self._record.get("o2_ref_pct"))
            if reference is not None:
                words = self._say("ticket.at-o2", words, self._amount("o2_ref_pct", reference))
        return words

    def _check(self, check: "Check") -> str:
        """The value is the one measured, without the rule's allowance."""
        key = check["key"]
        words = self._value(key, check["value"] - (check.get("allowance") or 0))
        if check["verdict"] != "fail":
            return words
        return "%s (%s %s)" % (words, check["bound"], self._amount(key, check["limit"]))

    def _reading(self, reading: "SavedReading", judged: list[tuple[str, str]]) -> "Iterator[_Part]":
        """With the derived values as the technician saw them."""
        values: "dict[str, float | None]" = dict(reading, **(reading.get("shown") or {}))  # type: ignore
        label, method = reading.get("label") or "", self._record.get("method")
        net = values.get("efficiency_net_pct")
        if method == "siegert" and net is not None:
            values["loss_net_pct"] = 100 - net
        first = _READING
        if judged and label not in [step for step, _ in judged]:
            first += len(_READING_KEYS)  # such as the single readings behind a mean
        for rank, key in enumerate(_READING_KEYS, first):
            if key == "efficiency_net_pct":
                if "loss_net_pct" in values:
                    key = "loss_net_pct"
                elif (
                    net is None
                    or self._settings["basis"] == "gross"
                    and values.get("efficiency_gross_pct") is not None
                ):
                    key = "efficiency_gross_pct"
            value = values.get(key)
            # A CO that is missing must not pass for one that was left out.
            if (value is not None or key == "co_ppm") and (label, key) not in judged:
                yield rank, self._step(label), self._value(key, value)
