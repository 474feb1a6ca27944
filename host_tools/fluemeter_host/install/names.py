"""Chooses which names and strings a board keeps for good, and makes the module that brings them in.

MicroPython never frees a name, and searches its names one by one at each import and for each new string.
It takes every short string in the code for a name too. A string that only passing modules have is
therefore compiled as an object, which goes with its module.

The rest come in at start-up. Met screen by screen, they would cut the free heap into small pieces.
"""

import ast
import io
from collections import Counter
from collections.abc import Iterator

NAME = "fluemeter.names"
KNOWN_FORMAT = 6  # of .mpy files, since MicroPython 1.19. A newer one does without all this
# MicroPython's tables of names double in size: the sixth takes the 621st to the 1,260th, and a seventh would
# cost 8 kB. About so many of ours come before the sixth, as it has some of them built in.
_EARLIER_TABLES = 710

_LASTING_STRINGS = 540  # with the names of the code, they must fit those six tables
_HEADER_BYTES = 4
_SHORT_BYTES = 10  # mpy-cross makes a name of a string up to this length
_PADDING = "\x7f" * _SHORT_BYTES
_LONGEST_BYTES = 40
# The kinds of constant in a compiled module. Those below a string have no contents.
_STRING, _BYTES, _TUPLE = 5, 6, 10


def lasting_strings(sources: dict[str, bytes], resident: set[str]) -> set[str]:
    """Those of the resident modules, and the most shared. As names they take a third of the heap."""
    uses: Counter[str] = Counter()
    for name, source in sources.items():
        texts = {text for _, text in strings_in(ast.parse(source)) if len(text.encode()) <= _LONGEST_BYTES}
        uses.update(dict.fromkeys(texts, len(sources) if name in resident else 1))
    return set(sorted(uses, key=lambda text: (uses[text], len(text), text))[-_LASTING_STRINGS:])


def padded(source: bytes, lasting: set[str]) -> bytes:
    """Makes the other short strings too long for names. `Head.unpadded` undoes it in the compiled module."""
    lines = source.split(b"\n")
    ends = [
        (node.end_lineno or 0, node.end_col_offset or 0)
        for node, text in strings_in(ast.parse(source))
        if len(text.encode()) <= _SHORT_BYTES and text not in lasting
    ]
    for number, column in sorted(ends, reverse=True):
        line = lines[number - 1]
        lines[number - 1] = line[:column] + repr(_PADDING).encode() + line[column:]
    return b"\n".join(lines)


def strings_in(tree: ast.AST) -> Iterator[tuple[ast.Constant, str]]:
    """Those that reach the bytecode, but for the parts of an f-string."""
    types = getattr(tree, "annotation", None), getattr(tree, "returns", None)
    for node in ast.iter_child_nodes(tree):
        if node in types or (isinstance(node, ast.Constant) and isinstance(tree, ast.Expr)):
            continue
        if isinstance(node, ast.Constant) and isinstance(node.value, str) and node.value:
            yield node, node.value
        elif not isinstance(node, ast.JoinedStr):
            yield from strings_in(node)


def names_module(compiled: dict[str, bytes], resident: set[str], lasting: set[str]) -> bytes:
    """A module that does nothing but name what the others will name. `compiled` has an empty one."""
    uses: Counter[bytes] = Counter()
    for name, data in compiled.items():
        head = Head(data)
        found = {*head.names, *(text for text in head.strings if text.decode() in lasting)}
        uses.update(dict.fromkeys(found, int(name not in resident)))
    # MicroPython searches its newest table first, and each from its start. What a key may load goes there.
    names = sorted(uses, key=lambda name: (uses[name], name))
    names[_EARLIER_TABLES:] = reversed(names[_EARLIER_TABLES:])
    empty = compiled[NAME]
    own = Head(empty)
    entries = b"".join(_number(len(name) << 1) + name + b"\0" for name in names)
    counts = _number(own.count + len(names)) + _number(0)
    return empty[:_HEADER_BYTES] + counts + empty[own.start : own.end] + entries + empty[own.end :]


class Head:
    """What a compiled module starts with: a table of `count` names from `start` to `end`, and constants."""

    def __init__(self, mpy: bytes) -> None:
        self._stream = stream = io.BytesIO(mpy)
        stream.seek(_HEADER_BYTES)
        self.count, constants = self._read_number(), self._read_number()
        self.start = stream.tell()
        self.names: list[bytes] = []  # less the commonest, which the file gives by number
        self.strings: list[bytes] = []
        for _ in range(self.count):
            size, by_number = divmod(self._read_number(), 2)
            if not by_number:
                self.names.append(stream.read(size + 1)[:-1])
        self.end = stream.tell()
        self.unpadded = mpy[: self.end] + b"".join(self._read_constants(constants)) + stream.read()

    def _read_constants(self, count: int) -> Iterator[bytes]:
        for _ in range(count):
            (kind,) = self._stream.read(1)
            yield bytes([kind])
            if kind < _STRING:
                continue
            size = self._read_number()
            if kind == _TUPLE:
                yield _number(size)
                yield from self._read_constants(size)
                continue
            data, end = self._stream.read(size), self._stream.read(kind in (_STRING, _BYTES))
            if kind == _STRING:
                data = data.removesuffix(_PADDING.encode())
                self.strings.append(data)
            yield _number(len(data)) + data + end

    def _read_number(self) -> int:
        number = 0
        while True:
            more, digit = divmod(self._stream.read(1)[0], 128)
            number = number * 128 + digit
            if not more:
                return number


def _number(number: int, more: int = 0) -> bytes:
    high, digit = divmod(number, 128)
    return (_number(high, 128) if high else b"") + bytes([digit | more])
