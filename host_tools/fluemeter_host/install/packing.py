"""Writes the one file that holds the compiled modules and the texts. fluemeter/pack.py reads it.

A file of its own would take each module a whole block of flash, and 12 to 20 ms to be found.
"""

import itertools
import struct
import zlib

from fluemeter.pack import BUCKETS, DEFLATED, MOUNT_POINT, WINDOW_BITS
from fluemeter_host.errors import UserError
from fluemeter_host.install.imports import Imports

PATH = "fluemeter/firmware.pack"
READER = "fluemeter/pack.py"
DOOR = "fluemeter/__init__.py"

Entries = dict[tuple[str, str], bytes]  # by group and name

_LARGEST_BYTES = 0xFFFF
_DESKTOP_TEXTS = b"report."


def doors(reader: bytes, door: bytes) -> dict[str, bytes]:
    """The real files from which the packages start. They send `import` on to the pack."""
    return {
        READER: reader,
        DOOR: f"from fluemeter import pack; pack.mount(); __path__ = '{MOUNT_POINT}/fluemeter'; ".encode()
        + door,
        "boards.py": f"import fluemeter; from _boards import *; __path__ = '{MOUNT_POINT}/boards'".encode(),
    }


def as_package(name: str, source: bytes) -> bytes:
    """By these two, `from package import module` in a user's script comes back to the pack."""
    return f"__name__, __path__ = '{name}', ''; ".encode() + source


def module_entries(compiled: dict[str, bytes], imports: Imports, deflated: set[str]) -> Entries:
    """Inflating takes a Pico 4 ms a kB, which only start-up can spare."""
    entries = {}
    for name, needs in imports.to_read().items():
        short, data = imports.short[name], compiled[name]
        entries["needs", name] = entries["needs", short] = " ".join(
            map(imports.short.__getitem__, needs)
        ).encode()
        entries["module", short] = (
            DEFLATED + zlib.compress(data, 9, -WINDOW_BITS) if name in deflated else b" " + data
        )
    return entries


def text_entries(files: dict[str, bytes]) -> Entries:
    """`files` are by language. A key's entry has its texts in that order, with zero bytes between."""
    languages = [
        {key: text.rstrip() for key, _, text in (line.partition(b" = ") for line in file.splitlines()[1:])}
        for file in files.values()
    ]
    keys = {key for texts in languages for key in texts if not key.startswith(_DESKTOP_TEXTS)}
    return {("", "languages"): " ".join(files).encode()} | {
        ("text", key.decode()): b"\0".join(texts.get(key, b"") for texts in languages).replace(b"\\n", b"\n")
        for key in keys
    }


def packed(entries: Entries) -> bytes:
    buckets = [b""] * BUCKETS
    names: dict[int, str] = {}
    for (group, name), data in sorted(entries.items(), key=lambda entry: (len(entry[1]), entry[0])):
        code = zlib.crc32((group + name).encode())
        if code in names:
            raise UserError(f"{name} and {names[code]} have the same checksum. Rename one of them.")
        names[code] = name
        if len(data) > _LARGEST_BYTES:
            raise UserError(f"{name} is too large for a board. Split it.")
        buckets[code % BUCKETS] += struct.pack("<IH", code, len(data)) + data
    offsets = itertools.accumulate(map(len, buckets), initial=4 * (BUCKETS + 1))
    return struct.pack(f"<{BUCKETS + 1}I", *offsets) + b"".join(buckets)
