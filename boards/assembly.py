"""Builds a Board from its board file. This is then unloaded, so nothing that it makes may refer to it."""

import os
from binascii import hexlify

import machine
from machine import PWM, Pin

from boards.board import Board, unwired
from fluemeter.loader import Owner

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from fluemeter.hardware import Bus, Channel, Spi, Switch

    _File = dict[str, Any]

# Each processor's chip, as MicroPython names it, and on Raspberry Pi's the address of its watchdog.
_PROCESSORS = {
    "pico": ("RP2040", 0x40058000),
    "picow": ("RP2040", 0x40058000),
    "pico2": ("RP2350", 0x400D8000),
    "esp32": ("ESP32", 0),
    "esp32s3": ("ESP32S3", 0),
}
# Each channel of a board file, and the class that its driver has for it.
_CHANNELS = (
    ("O2", "Oxygen"),
    ("CO", "Toxic"),
    ("NO", "Toxic"),
    ("FLUE", "Probe"),
    ("AIR", "Probe"),
    ("THERMOMETER", "Thermometer"),
)
_BUZZER_HZ = 2700
_SPI_HZ = 1000000
# In the watchdog's registers, which are alike on the RP2040 and the RP2350.
_REASON = 0x08
_SCRATCH4 = 0x1C
_ARMED_MAGIC = 0x6AB73121


def board_file() -> "_File":
    """The constants of the installed board file, or of the reference design for this processor."""
    description = os.uname().machine
    chip = description.split(" with ")[-1].replace("ESP32-S3", "ESP32S3").replace("-RISCV", "")
    file = _installed()
    if not file:
        names = sorted(name for name in _PROCESSORS if _PROCESSORS[name][0] == chip)
        if not names:
            raise OSError("fluemeter does not know the processor of '%s'" % description)
        file = _read("boards." + ("picow" if "Pico W" in description else names[0]))
    if _PROCESSORS[file["PROCESSOR"]][0] != chip:
        raise OSError("the board file is for a %s, and this is '%s'" % (file["PROCESSOR"], description))
    return file


def _installed() -> "_File | None":
    """With frozen firmware the file lies at the top, as a folder would hide the frozen package."""
    for name in ("boards.fitted", "fluemeter_fitted"):
        try:
            return _read(name)
        except ImportError:
            pass
    return None


def _read(name: str) -> "_File":
    owner = Owner()
    module = owner.load(name)
    owner.release()
    file = _read("boards." + module.BASE.replace("-", "_")) if hasattr(module, "BASE") else {}
    file.update({key: getattr(module, key) for key in dir(module) if key[0] != "_" and key != "BASE"})
    return file


def assemble() -> Board:
    file = board_file()
    # First of all, as a soft reset leaves a pump running.
    pumps = [_output(file.get(name), 0) for name in ("SAMPLE_PUMP", "PURGE_PUMP")]
    rp2_watchdog = _PROCESSORS[file["PROCESSOR"]][1]
    board = Board(file["SENSOR_BUS"], file["DISPLAY_BUS"], rp2_watchdog)
    board.watchdog_fired = _watchdog_fired(rp2_watchdog)
    board.name = file["NAME"]
    board.serial_number = hexlify(machine.unique_id()).decode()
    board.sample_pump, board.purge_pump = pumps
    board.can_purge = file.get("PURGE_PUMP") is not None
    board.keys = tuple(Pin(number, Pin.IN, Pin.PULL_UP) for number in file["KEYS"])
    board.buzzer_duty = PWM(Pin(file["BUZZER"]), freq=_BUZZER_HZ, duty_u16=0).duty_u16
    board.battery_adc = None
    if file.get("BATTERY") is not None:  # through a divider of two equal resistors
        adc: Any = machine.ADC
        pin = Pin(file["BATTERY"])
        if rp2_watchdog:
            board.battery_adc = (adc(pin).read_u16, 2 * 3.3 / 65535)
        else:
            board.battery_adc = (adc(pin, atten=adc.ATTN_11DB).read_uv, 2e-6)
    _fit_channels(board, file)
    board.maintenance = not board.keys[3]()  # Back, held at power-on
    return board


def _watchdog_fired(rp2_watchdog: int) -> bool:
    if not rp2_watchdog:
        return bool(machine.reset_cause() == machine.WDT_RESET)
    # machine.reset() and the boot loader use the watchdog too, but do not leave this mark.
    marked = machine.mem32[rp2_watchdog + _SCRATCH4] == _ARMED_MAGIC
    return marked and bool(machine.mem32[rp2_watchdog + _REASON] & 1)


def _output(number: int | None, level: int) -> "Switch":
    return unwired if number is None else Pin(number, Pin.OUT, value=level)


def _fit_channels(board: Board, file: "_File") -> None:
    wiring = _Wiring(board, file)
    channels: "list[Any]" = []
    for role, kind in _CHANNELS:
        spec, channel = file.get(role), None
        if spec:
            driver = __import__("fluemeter.drivers." + spec["driver"], None, None, (kind,))
            wiring.role = role
            channel = getattr(driver, kind)(wiring, spec)
        channels.append(channel)
    board.o2, board.co, board.no, board.flue, board.air, board.thermometer = channels
    board.channels = tuple([channel for channel in channels if channel] + list(wiring.shared.values()))


class _Wiring:
    """Implements `fluemeter.hardware.Wiring`."""

    def __init__(self, board: Board, file: "_File") -> None:
        self.role = ""
        self.now_ms, self.sleep_ms = board.now_ms, board.sleep_ms
        self.shared: dict[int, Channel] = {}
        self._bus = board.sensor_bus
        self._spi: Spi | None = None
        self._file = file

    def i2c(self, address: int) -> "Bus":
        return self._bus

    def spi(self, mode: int) -> "tuple[Spi, Switch]":
        if not self._spi:
            number, sck, mosi, miso = self._file["SPI_BUS"]
            self._spi = machine.SPI(
                number,
                baudrate=_SPI_HZ,
                polarity=mode >> 1,
                phase=mode & 1,
                sck=Pin(sck),
                mosi=Pin(mosi),
                miso=Pin(miso, Pin.IN, Pin.PULL_UP),  # a missing chip then reads as all ones, not as noise
            )
        return self._spi, _output(self._file[self.role + "_CS"], 1)

    def menb(self) -> "Switch":
        return _output(self._file.get(self.role + "_MENB"), 1)
