"""Reads the one file in which the installer puts the compiled modules and the texts, also for `import`.

The file starts with the offsets of its buckets. A bucket is a row of entries: the CRC-32 of a group and a
name, a size, and that many bytes. fluemeter_host/install/packing.py writes it.
"""

import builtins
import io
import sys
from binascii import crc32
from errno import ENOENT
from struct import unpack

from fluemeter.compat import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from io import BufferedReader
    from types import ModuleType

BUCKETS = const(512)
MOUNT_POINT = "/fm"
DEFLATED = b"z"  # the byte before a module says how it is stored
WINDOW_BITS = const(10)

# MicroPython keeps the path of every file that it imports for good. So modules are read under this one.
_ANY_MODULE = "fluemeter.next"
_ANY_PATH = "/fluemeter/next"
_FILE = const(0x8000)
_ASK_BUFFER_SIZE = const(11)

mounted: "Pack | None" = None  # firmware that is frozen, or runs from its source, has none


def mount() -> None:
    global mounted
    vfs = __import__("vfs")  # which CPython lacks
    try:
        vfs.umount(MOUNT_POINT)  # a script may have removed the modules and imported them anew
    except OSError:
        pass
    mounted = Pack(open(__file__.rsplit("/", 1)[0] + "/firmware.pack", "rb"))
    vfs.mount(mounted, MOUNT_POINT)
    builtins.__import__ = mounted.import_module  # type: ignore[assignment]


class Pack:
    def __init__(self, file: "BufferedReader") -> None:
        self._file = file
        self.languages = (self.entry("", "languages") or b"").decode().split()
        self._import = builtins.__import__
        self._built_in: dict[str, ModuleType] = {}

    def entry(self, group: str, name: str) -> bytes | None:
        size = self._seek(group, name)
        return None if size is None else self._file.read(size)

    def text(self, language: str, key: str) -> bytes | None:
        texts = self.entry("text", key)
        return texts and texts.split(b"\0")[self.languages.index(language)] or None

    def import_module(
        self, name: str, scope: object = None, local: object = None, wanted: object = None, level: int = 0
    ) -> "ModuleType":
        """As `__import__`. A module of the pack has a short name, and answers to its full one too."""
        modules = sys.modules
        if level:
            return self._import(name, scope, local, wanted, level)  # type: ignore[arg-type]
        module = modules.get(name) or self._built_in.get(name)
        if module and (wanted or "." not in name):
            return module
        needs = self.needs(name) if wanted or "." not in name else None
        if needs:
            for needed in needs:  # one by one: a Pico's stack holds few imports within imports
                if needed not in modules:
                    self.read_module(needed)
            return modules[needs[-1]]
        module = self._import(name, scope, local, wanted)  # type: ignore[arg-type]
        if name not in modules:  # for `os` and its like, MicroPython would first search the flash each time
            self._built_in[name] = module
        return module

    def needs(self, name: str) -> list[str]:
        """The short names of a module's imports, each after its own, and then its own; or none."""
        return (self.entry("needs", name) or b"").decode().split()

    def read_module(self, name: str) -> None:
        modules = sys.modules
        if not self._seek("module", name):
            self._import(name)
            return
        modules.pop(_ANY_MODULE, None)  # the module that asked for this one
        modules[name] = self._import(_ANY_MODULE, None, None, ("",))
        modules.pop(_ANY_MODULE, None)
        del modules["fluemeter"].next

    def _seek(self, group: str, name: str) -> int | None:
        """Go to an entry's bytes, and return their number."""
        file, wanted = self._file, crc32(name.encode(), crc32(group.encode()))
        file.seek(4 * (wanted & (BUCKETS - 1)))
        position, end = unpack("<II", file.read(8))
        while position < end:
            file.seek(position)
            found, size = unpack("<IH", file.read(6))
            if found == wanted:
                return size
            position += 6 + size
        return None

    # As much of a file system as `import` needs. The one compiled module in it is the entry that was sought
    # last. A script that imports by full names also finds a line of source for each, which borrows its names.

    def mount(self, read_only: bool, make: bool) -> None:
        pass

    def umount(self) -> None:
        builtins.__import__ = self._import

    def ilistdir(self, path: str) -> object:
        return iter(())

    def stat(self, path: str) -> tuple[int, ...]:
        if not (path.endswith(".mpy") if path.startswith(_ANY_PATH) else self._source(path)):
            raise OSError(ENOENT)
        return (_FILE,) * 10

    def open(self, path: str, mode: str) -> object:
        if not path.startswith(_ANY_PATH):
            return io.StringIO(self._source(path))
        if self._file.read(1) != DEFLATED:
            return _Module(self._file)
        deflate = self._import("deflate")
        return deflate.DeflateIO(self._file, deflate.RAW, WINDOW_BITS)

    def _source(self, path: str) -> str:
        needs = self.needs(path[1:-3].replace("/", ".")) if path.endswith(".py") else None
        return "from %s import *; __path__ = '%s'" % (needs[-1], MOUNT_POINT + path[:-3]) if needs else ""


class _Module(io.IOBase):
    """The pack from a module's start onwards. A compiled module says where it ends."""

    def __init__(self, file: "BufferedReader") -> None:
        self.readinto = file.readinto

    def ioctl(self, request: int, argument: int) -> int:
        return 255 if request == _ASK_BUFFER_SIZE else 0
