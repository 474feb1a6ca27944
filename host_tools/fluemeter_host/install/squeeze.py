"""Shrinks the firmware's source for a board's heap, line for line, so that tracebacks keep their lines.

MicroPython keeps every name that it has ever loaded, even after its module has gone. So the firmware's own
names are replaced by a few short ones that all modules share. Exceptions and the public API keep theirs.
"""

import array
import ast
import binascii
import builtins
import collections
import errno
import gc
import io
import itertools
import json
import math
import re
import struct
import sys
import tokenize
import types
from collections.abc import Iterator

from fluemeter_host.errors import UserError
from fluemeter_host.install.names import strings_in

# Users' scripts call these by name: they hold what docs/python-api.md and docs/formulas.md offer.
_DOCUMENTED = (
    "__init__ analyser blending emissions fuel fuels notes own_fuel ptc4 saturation siegert stack uni water"
)
PUBLIC = ("main.py", *(f"fluemeter/calc/{name}.py" for name in _DOCUMENTED.split()))

# These load before the module of names. Their short names are their own, as the oldest are found last.
_EARLY = ("main.py", "fluemeter/pack.py", "fluemeter/loader.py")

_AS_IN_CPYTHON = (
    *(array, binascii, builtins, errno, gc, io, json, math, struct, sys),
    *(str, bytes, bytearray, memoryview, int, float, list, dict, set, range, slice, property),
    *(OSError, StopIteration, array.array, collections.deque, io.BytesIO, types.GeneratorType),
)
_ONLY_IN_MICROPYTHON = """
    const mem_alloc mem_free threshold print_exception atexit pend_throw ioctl name version
    fill fill_rect pixel hline vline line rect ellipse poly scroll text blit
    listdir ilistdir mkdir rmdir chdir getcwd rename unlink stat statvfs sync uname mount umount
    ticks_ms ticks_us ticks_diff ticks_add sleep sleep_ms sleep_us time poll ipoll register unregister modify
    machine reset reset_cause unique_id freq mem32 Pin ADC PWM I2C SPI WDT init deinit value on off low high
    toggle irq feed duty duty_u16 duty_ns read_u16 read_uv atten width start stop scan readfrom readfrom_into
    readfrom_mem readfrom_mem_into writeto writeto_mem writevto write_readinto buffer
    poweron poweroff contrast invert rotate show write_cmd write_data
"""
# The firmware may use one of these for something of its own, too. They take no heap.
BUILT_IN = frozenset(_ONLY_IN_MICROPYTHON.split()).union(*map(dir, _AS_IN_CPYTHON))

_EXCEPTIONS = ("Error", "Exception", "Refusal")  # a traceback ends with the name
_BY_NAME = ("getattr", "setattr", "hasattr", "delattr")
_ALL_NAMES = ("__dict__", "globals", "locals", "vars", "dir", "eval", "exec")

_Function = ast.FunctionDef | ast.Lambda


class Squeezed:
    """Takes all of the firmware at once, by path on the board, as its modules must agree on the new names."""

    def __init__(self, sources: dict[str, bytes]) -> None:
        texts = {path: source.decode() for path, source in sources.items()}
        trees = {path: ast.parse(text, path) for path, text in texts.items()}
        kept = {"self", "cls"}.union(*(_spelling_matters(path, tree) for path, tree in trees.items()))
        texts = {path: _with_numbered_arguments(path, text, kept) for path, text in texts.items()}
        trees = {path: ast.parse(text, path) for path, text in texts.items()}
        public = {name for path in trees if path in PUBLIC for name in _shown(trees[path])}
        own = {name for tree in trees.values() for name in _defined(tree) if not name.startswith("__")}
        self.new_names = _short_names(trees, own - kept - public - BUILT_IN)
        self.sources = {path: self._all_renamed(text).encode() for path, text in texts.items()}

    def renamed(self, text: str) -> str:
        """Renames the attributes in a line with which a test looks into the running firmware."""
        names = (token for before, token in itertools.pairwise(_tokens(text)) if before.string == ".")
        return _replaced(text, [(token, self.new_names.get(token.string, token.string)) for token in names])

    def _all_renamed(self, text: str) -> str:
        names = (token for token in _tokens(text) if token.string in self.new_names)
        return _replaced(text, [(token, self.new_names[token.string]) for token in names])


def without_typing(source: bytes) -> bytes:
    """Blank the lines that only type checkers and CPython need; the compiler itself knows `const`."""
    text = source.decode()
    lines, tree = text.split("\n"), ast.parse(text)
    needless = ["TYPE_CHECKING = ", "if TYPE_CHECKING:"]
    if len(re.findall(r"\bconst\(", text)) == len(re.findall(r"^ *\w+ = const\(", text, re.MULTILINE)):
        needless.append("from fluemeter.compat import const")  # it knows only that form
    for node in tree.body:
        if lines[node.lineno - 1].startswith(tuple(needless)) and not getattr(node, "orelse", None):
            for index in range(node.lineno - 1, node.end_lineno or node.lineno):
                lines[index] = ""
    return re.sub(r"\bif TYPE_CHECKING:", "if False:", "\n".join(lines)).encode()


def _spelling_matters(path: str, tree: ast.Module) -> Iterator[str]:
    """The names that are also met as text, or that may end up on an object of any class."""
    yield from (text for _, text in strings_in(tree))
    for node in ast.walk(tree):
        _refuse_hidden_names(path, node)
        match node:
            case ast.JoinedStr():
                yield from (text for _, text in strings_in(node))
                yield from _names(node)  # one token before Python 3.12
            case ast.Import(aliases):
                yield from (part for alias in aliases for part in alias.name.split("."))
            case ast.ImportFrom(str(module), aliases):
                yield from module.split(".")
                if not module.startswith("_"):  # by which the pack's modules are known
                    yield from (alias.name for alias in aliases)
            case ast.Name(name, ast.Store()) if path.startswith("boards/") and re.fullmatch("[A-Z].*", name):
                yield name
            case ast.keyword(str(name)):
                yield name
            case ast.ClassDef(name, [base, *_]) if ast.unparse(base).endswith(_EXCEPTIONS):
                yield name
            case ast.Attribute(owner, name, ast.Store()) if ast.unparse(owner) != "self":
                yield name


def _refuse_hidden_names(path: str, node: ast.AST) -> None:
    match node:
        case ast.Call(ast.Name(call), [_, ast.BinOp() | ast.JoinedStr(), *_]) if call in _BY_NAME:
            problem = f"{call} is given a computed name"
        case ast.Name("dir") if path == "boards/assembly.py":
            return  # it reads a board file, whose names are kept
        case ast.Name(name) | ast.Attribute(attr=name) if name in _ALL_NAMES:
            problem = f"{name} sees names as text"
        case ast.alias("*"):
            problem = "it imports *"
        case _:
            return
    raise UserError(
        f"{path}, line {node.lineno}: {problem}, and names are shortened for a board. "
        "Write the names out, for example in a dict."
    )


def _with_numbered_arguments(path: str, text: str, kept: set[str]) -> str:
    """Bytecode names every argument, so let all functions use the same few."""
    numbers: dict[int, dict[str, str]] = {}  # by line
    for function in _outermost_functions(ast.parse(text)):
        if path in _EARLY or (path in PUBLIC and _is_public(function)):
            continue
        arguments = dict.fromkeys(node.arg for node in ast.walk(function) if isinstance(node, ast.arg))
        taken = {function.name, *_outer_names(function, frozenset())}
        free = [name for name in arguments if name not in kept and name not in taken]
        new_names = {name: f"_argument_{number}" for number, name in enumerate(free)}
        numbers |= dict.fromkeys(range(function.lineno, (function.end_lineno or 0) + 1), new_names)
    changes = [
        (token, numbers[token.start[0]][token.string])
        for before, token in itertools.pairwise(_tokens(text))
        if token.string in numbers.get(token.start[0], ()) and before.string != "."
    ]
    return _replaced(text, changes)


def _outermost_functions(scope: ast.Module | ast.ClassDef) -> Iterator[ast.FunctionDef]:
    for node in scope.body:
        if isinstance(node, ast.FunctionDef):
            yield node
        elif isinstance(node, ast.ClassDef):
            yield from _outermost_functions(node)


def _is_public(function: ast.FunctionDef) -> bool:
    return function.name == "__init__" or not function.name.startswith("_")


def _outer_names(node: ast.AST, local: frozenset[str]) -> Iterator[str]:
    """The names in a function that are not its arguments: globals, imports and variables."""
    if isinstance(node, ast.Name) and node.id not in local:
        yield node.id
    elif isinstance(node, ast.alias):
        yield node.name
    elif isinstance(node, _Function):
        for default in filter(None, (*node.args.defaults, *node.args.kw_defaults)):
            yield from _outer_names(default, local)
        local |= {inner.arg for inner in ast.walk(node.args) if isinstance(inner, ast.arg)}
    for child in ast.iter_child_nodes(node):
        yield from _outer_names(child, local)


def _names(tree: ast.AST) -> Iterator[str]:
    for node in ast.walk(tree):
        for field in ("id", "attr", "arg", "name", "asname"):
            if isinstance(name := getattr(node, field, None), str):
                yield name


def _defined(node: ast.AST, in_function: bool = False) -> Iterator[str]:
    """The names that the code gives and that reach the bytecode, which a function's variables do not."""
    match node:
        case ast.Assign([ast.Name(name)], ast.Call(ast.Name("const"))) if name.startswith("_"):
            return  # the compiler puts the number in its place
        case ast.FunctionDef(name) | ast.arg(name) | ast.Attribute(attr=name, ctx=ast.Store()):
            yield name
        case ast.Name(name, ast.Store()) | ast.ClassDef(name) | ast.alias(asname=str(name)) if (
            not in_function
        ):
            yield name
    for child in ast.iter_child_nodes(node):
        yield from _defined(child, in_function or isinstance(node, _Function))


def _shown(tree: ast.Module) -> set[str]:
    """What a public module shows to scripts."""
    aliases = {node.asname or node.name for node in ast.walk(tree) if isinstance(node, ast.alias)}
    return {name for name in {*_defined(tree), *aliases} if not name.startswith("_")}


def _lineages(trees: dict[str, ast.Module]) -> Iterator[set[str]]:
    """Each module with those that its classes inherit from: their attributes meet on one object."""
    homes: dict[str, set[str]] = collections.defaultdict(set)
    bases: dict[str, set[str]] = collections.defaultdict(set)
    for path, tree in trees.items():
        aliases = {node.asname: node.name for node in ast.walk(tree) if isinstance(node, ast.alias)}
        for node in ast.walk(tree):
            if isinstance(node, ast.ClassDef):
                homes[node.name].add(path)
                names = (ast.unparse(base).rpartition(".")[2] for base in node.bases)
                bases[path] |= {aliases.get(name, name) for name in names}
    for path in trees:
        if unknown := bases[path] - set(homes) - BUILT_IN - {"FrameBuffer", "SSD1306_I2C"}:
            raise UserError(f"{path}: {unknown.pop()} is no class's own name, so its attributes are unknown.")
        lineage, found = set(), {path}
        while found:
            lineage |= found
            found = {home for each in found for base in bases[each] for home in homes.get(base, ())} - lineage
        yield lineage


def _short_names(trees: dict[str, ast.Module], replaceable: set[str]) -> dict[str, str]:
    """Two names get the same short one only if they never meet."""
    used = {path: replaceable.intersection(_names(tree)) for path, tree in trees.items()}
    meets: dict[str, set[str]] = {name: set() for name in replaceable}
    for lineage in _lineages(trees):
        together = set().union(*(used[path] for path in lineage))
        for name in together:
            meets[name] |= together
    # Without an underscore, with which a constant could not be imported.
    in_use = {name for tree in trees.values() for name in _names(tree)}
    early = set().union(*(used.get(path, ()) for path in _EARLY))
    new_names: dict[str, str] = {}
    for name in sorted(meets, key=lambda name: (-len(meets[name]), name)):
        taken = {new_names.get(other) for other in meets[name]}
        short = (f"{'y' if name in early else 'z'}{number}" for number in itertools.count())
        new_names[name] = next(each for each in short if each not in taken and each not in in_use)
    return new_names


def _tokens(text: str) -> list[tokenize.TokenInfo]:
    return list(tokenize.generate_tokens(io.StringIO(text).readline))


def _replaced(text: str, changes: list[tuple[tokenize.TokenInfo, str]]) -> str:
    lines = text.split("\n")
    for token, name in reversed(changes):
        (row, start), (_, end) = token.start, token.end
        lines[row - 1] = lines[row - 1][:start] + name + lines[row - 1][end:]
    return "\n".join(lines)
