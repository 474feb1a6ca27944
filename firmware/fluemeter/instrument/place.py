"""Is the probe in flue gas, in a room or in fresh air? This is the one place that decides."""

from fluemeter.compat import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from fluemeter.contracts import Place, Raw, ValueKey, Values
    from fluemeter.sensing.gases import Gases

FRESH_CO_PPM = const(9)
FLUE_O2_PCT = const(15)
THIN_O2_PCT = const(18)  # above this it may be a room that flue gas spills into
COLD_FLUE_O2_PCT = const(12)  # below this it is a flue, however cold
# Nearer to air than this, a correction to 0 % O2 multiplies the CO cell's error by more than ten.
WEAKEST_O2_PCT = const(19)
HOTTEST_ROOM_C = const(55)
_FRESH_O2_PCT = 20.3


def in_flue(values: "Raw | Values") -> bool:
    """Whether a reading is strong enough to be corrected to another O2."""
    o2_pct = values["o2_pct"]
    return o2_pct is not None and o2_pct < WEAKEST_O2_PCT


def is_hot(values: "dict[ValueKey, float | None]") -> bool:
    """Whether the probe is warmer than a change of room could make it."""
    around_c = max(values["air_temp_c"] or 0, values["cell_temp_c"] or 0, 30)
    return (values["flue_temp_c"] or 0) > min(around_c + 10, HOTTEST_ROOM_C)


def locate(gases: "Gases", values: "dict[ValueKey, float | None]") -> "Place":
    """What is in doubt counts as a room, where the alarm is strictest. It needs no zero."""
    o2_pct, flue_c, air_c = gases.o2.o2_pct(gases.o2.level), values["flue_temp_c"], values["air_temp_c"]
    if o2_pct is None:
        return "flue" if (flue_c or 0) > HOTTEST_ROOM_C else "room"
    if o2_pct > _FRESH_O2_PCT:
        has_co = gases.co and (gases.flush.over or (gases.co.level or 0) > FRESH_CO_PPM)
        return "room" if has_co else "air"
    if is_hot(values) and (o2_pct < THIN_O2_PCT or (flue_c or 0) > HOTTEST_ROOM_C):
        return "flue"  # however diluted, as behind a draught diverter or in an oven
    if (gases.zeroing or gases.o2.air_mv is None) and not gases.sees_no():
        return "room"  # the O2 cell may just be worn
    as_cold_as_air = flue_c is not None and air_c is not None and flue_c < air_c + 5
    return "flue" if o2_pct < (COLD_FLUE_O2_PCT if as_cold_as_air else FLUE_O2_PCT) else "room"
