"""The files that go on a board: the firmware compiled for its MicroPython, and the panel's library."""

import functools
import io
import socket
import subprocess
import tempfile
from contextlib import redirect_stdout
from http.client import HTTPException
from pathlib import Path
from types import SimpleNamespace

import mpy_cross
from mpremote.commands import CommandError
from mpremote.mip import do_mip

from fluemeter_host import board_file
from fluemeter_host.device_files import device_files
from fluemeter_host.errors import UserError
from fluemeter_host.install import names, packing
from fluemeter_host.install.imports import Imports, module_name
from fluemeter_host.install.squeeze import Squeezed, without_typing

MAIN = "main.py"
BOARD = "fluemeter.board"  # a built-in board's name, or a user's own board file, for the next upgrade
FITTED_BESIDE_FROZEN = "fluemeter_fitted.py"
HEAP_KB = 210  # that a stock image needs. `make bench` runs its tour in so much
SSD1306 = "lib/ssd1306.mpy"
# The version of the .mpy format, (major, minor), from MicroPython 1.23 to the pinned release and beyond.
PINNED_BYTECODE = (6, 3)

# The instrument never imports these, and each would take flash from the records.
_DESKTOP_ONLY = (
    "fluemeter/calc/apti.py",
    "fluemeter/calc/contracts.py",
    "fluemeter/calc/formation.py",
    "fluemeter/calc/ohio.py",
    "fluemeter/calc/plant",
    "fluemeter/contracts.py",
    "fluemeter/hardware.py",
    "fluemeter/vocabulary.py",
)
_TEXT_FILES = "fluemeter/text/files.py"  # the pack takes its place
_READ_AT_START = ("boards.", "fluemeter.drivers.", names.NAME)  # only start-up reads these
_DOWNLOAD_TIMEOUT_S = 30


def board_sources() -> dict[str, Path]:
    """The source of every file that a board needs, by its path there."""
    return {name: path for name, path in device_files().items() if not name.startswith(_DESKTOP_ONLY)}


class Build:
    """The firmware for one board. `files` are by path on the board; `modules`, by name, are in the pack."""

    def __init__(self, sources: dict[str, bytes], bytecode: tuple[int, int] = PINNED_BYTECODE) -> None:
        code = {path: without_typing(source) for path, source in sources.items() if path.endswith(".py")}
        code.pop(_TEXT_FILES, None)
        code[names.NAME.replace(".", "/") + ".py"] = b""
        packed = [path for path in code if path not in (MAIN, packing.READER, packing.DOOR)]
        self.imports = imports = Imports({path: code[path] for path in packed})
        self.squeezed = Squeezed(code | {path: imports.shortened(code[path]) for path in packed})
        code = self.squeezed.sources
        self.modules = self._compiled({path: code[path] for path in packed}, bytecode)
        at_start = {name for name in self.modules if name.startswith(_READ_AT_START)} | imports.resident
        entries = packing.module_entries(self.modules, imports, at_start) | packing.text_entries(
            {Path(path).stem: text for path, text in sources.items() if path.endswith(".txt")}
        )
        self.files = compiled(packing.doors(code[packing.READER], code[packing.DOOR]), bytecode) | {
            packing.PATH: packing.packed(entries),
            MAIN: code[MAIN],  # it runs only as source
        }

    def _compiled(self, code: dict[str, bytes], bytecode: tuple[int, int]) -> dict[str, bytes]:
        sources = {
            module_name(path): packing.as_package(module_name(path), text) if "/__init__" in path else text
            for path, text in code.items()
        }
        short, resident = self.imports.short, self.imports.resident

        def compiled_by_name(texts: dict[str, bytes]) -> dict[str, bytes]:
            files = compiled({short[name] + ".py": text for name, text in texts.items()}, bytecode)
            return {name: files[short[name] + ".mpy"] for name in texts}

        if bytecode[0] != names.KNOWN_FORMAT:
            return compiled_by_name(sources)
        lasting = names.lasting_strings(sources, resident)
        padded = compiled_by_name({name: names.padded(text, lasting) for name, text in sources.items()})
        modules = {name: names.Head(data).unpadded for name, data in padded.items()}
        return modules | {names.NAME: names.names_module(modules, resident, lasting)}


def build(bytecode: tuple[int, int] = PINNED_BYTECODE, board: board_file.Board | None = None) -> Build:
    """Without a `board` it has them all, and the firmware takes the reference design for its processor."""
    sources = {path: source.read_bytes() for path, source in board_sources().items()}
    if board:
        left_out = board.leave_out()
        sources = {path: source for path, source in sources.items() if path not in left_out}
        sources[board_file.FITTED] = board.source()
    return _build(tuple(sources.items()), bytecode)


@functools.cache
def _build(sources: tuple[tuple[str, bytes], ...], bytecode: tuple[int, int]) -> Build:
    return Build(dict(sources), bytecode)


def firmware_files(
    bytecode: tuple[int, int] = PINNED_BYTECODE, board: board_file.Board | None = None
) -> dict[str, bytes]:
    return build(bytecode, board).files | ({BOARD: _board_note(board)} if board else {})


def files_beside_frozen(board: board_file.Board) -> dict[str, bytes]:
    """A folder would hide the frozen package of its name, so `boards` also looks for this one module."""
    return {BOARD: _board_note(board), FITTED_BESIDE_FROZEN: board.source()}


def _board_note(board: board_file.Board) -> bytes:
    """Of a built-in board only the name, so that an upgrade brings its corrections too."""
    built_in = board.name in board_file.BOARDS and board_file.load(board.name) == board
    return board.name.encode() if built_in else board.source()


def noted_board(note: bytes) -> board_file.Board:
    """The board that an earlier installation left in BOARD."""
    if (name := note.decode(errors="replace")) in board_file.BOARDS:
        return board_file.load(name)
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "installed-board.py").write_bytes(note)
        try:
            return board_file.load(Path(folder, "installed-board.py"))
        except UserError as error:
            reason = str(error).replace(folder, "").lstrip("/\\")
            raise UserError(f"{reason}\nThat is the board file on the board. Name a sound one with --board.")


def ssd1306_files(index: str | None, bytecode: tuple[int, int] = PINNED_BYTECODE) -> dict[str, bytes]:
    """micropython-lib's driver, fetched by mip into memory, so that a failed download changes no board."""
    store = _MipStore()
    state = SimpleNamespace(transport=store, did_action=lambda: None, ensure_raw_repl=lambda: None)
    request = SimpleNamespace(command=["install"], packages=["ssd1306"], index=index, target="lib", mpy=False)
    timeout_s = socket.getdefaulttimeout()
    socket.setdefaulttimeout(_DOWNLOAD_TIMEOUT_S)  # mip sets none
    try:
        with redirect_stdout(io.StringIO()):
            do_mip(state, request)
        if "lib/ssd1306.py" not in store.files:
            raise ValueError("the package has no ssd1306.py")
    except (CommandError, OSError, HTTPException, ValueError) as error:
        raise UserError(
            f"mip could not fetch the ssd1306 driver ({error}). Check the internet connection, "
            "or name a mirror with --index."
        ) from None
    finally:
        socket.setdefaulttimeout(timeout_s)
    return compiled(store.files, bytecode)


def compiled(sources: dict[str, bytes], bytecode: tuple[int, int] = PINNED_BYTECODE) -> dict[str, bytes]:
    """`a.py` to `a.mpy`, in the format that a board reports."""
    with tempfile.TemporaryDirectory() as folder:
        compiler = _compiler(bytecode, Path(folder))
        return {
            name.removesuffix(".py") + ".mpy": _compile(compiler, name, source, Path(folder))
            for name, source in sources.items()
        }


def _compiler(bytecode: tuple[int, int], folder: Path) -> str:
    """The newest mpy-cross that writes this format. The minor version matters only to native code."""
    mpy_cross.fix_perms()
    newest = mpy_cross.mpy_cross
    if _compile(newest, "empty.py", b"", folder)[1] == bytecode[0]:
        return newest
    try:
        mpy_cross.set_version(None, "{}.{}".format(*bytecode).removesuffix(".0"))
        mpy_cross.fix_perms()
        return mpy_cross.mpy_cross
    except SystemExit:
        raise UserError(
            f"mpy-cross cannot write this board's bytecode (version {bytecode[0]}). "
            "Upgrade it with 'pip install --upgrade mpy-cross', or use --reinstall."
        ) from None
    finally:
        mpy_cross.mpy_cross = newest


def _compile(compiler: str, name: str, source: bytes, folder: Path) -> bytes:
    (folder / "in.py").write_bytes(source)
    # Line numbers stay in, for the traceback that the instrument records.
    # It names the module, not the path, as that name is on the board's heap anyway.
    run = subprocess.run(
        [compiler, "-s", module_name(name), "-o", "out.mpy", "in.py"], cwd=folder, capture_output=True
    )
    if run.returncode:
        reason = " ".join(run.stderr.decode(errors="replace").rpartition('",')[2].split())
        raise UserError(f"mpy-cross cannot compile {name}, {reason}")
    return (folder / "out.mpy").read_bytes()


class _MipStore:
    """As much of an mpremote transport as mip uses."""

    def __init__(self) -> None:
        self.files: dict[str, bytes] = {}

    def fs_exists(self, path: str) -> bool:
        return True

    def fs_hashfile(self, path: str, algorithm: str) -> bytes:
        return b""

    def fs_writefile(self, path: str, data: bytes, **_: object) -> None:
        self.files[path] = data
