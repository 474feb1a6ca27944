"""Which of the firmware's modules need which, read from their source, and their short names on a board."""

import ast
import graphlib
from collections import Counter
from collections.abc import Collection, Iterable, Iterator

from fluemeter_host.errors import UserError

_APP = "fluemeter.app"  # what it imports, even in a function, stays loaded as long as the instrument runs


def module_name(path: str) -> str:
    return path.rpartition(".")[0].removesuffix("/__init__").replace("/", ".")


class Imports:
    """Counts the imports at the top of a module, which run as it loads. `sources` are by path.

    `short` has a name of one word for each module. MicroPython would keep every part of a dotted one for
    good, and would load each package on the way to it.
    """

    def __init__(self, sources: dict[str, bytes]) -> None:
        trees = {module_name(path): ast.parse(source) for path, source in sources.items()}
        self.short = _short_names(trees)
        self._direct = {name: list(self._imported(tree.body)) for name, tree in trees.items()}
        try:
            graphlib.TopologicalSorter(self._direct).prepare()
        except graphlib.CycleError as error:  # the pack knows a module by its name only once it has run
            raise UserError(f"these modules import each other: {', '.join(error.args[1][1:])}.") from None
        self.resident = set(self.needs([_APP, *self._imported(ast.walk(trees[_APP]))]))

    def needs(self, names: Iterable[str]) -> list[str]:
        """The modules with all that they import, in an order in which each import reads one module."""
        order: list[str] = []

        def visit(name: str) -> None:
            if name not in order:
                for other in self._direct[name]:
                    visit(other)
                order.append(name)

        for name in names:
            visit(name)
        return order

    def to_read(self) -> dict[str, list[str]]:
        """What each module needs, and itself. One that is loaded on demand finds the resident ones."""
        return {
            name: [
                other for other in self.needs([name]) if name in self.resident or other not in self.resident
            ]
            for name in self._direct
        }

    def shortened(self, source: bytes) -> bytes:
        """The source with the short names in its imports, line for line."""
        lines = source.split(b"\n")
        for node in ast.walk(ast.parse(source)):
            if isinstance(node, ast.ImportFrom) and any(self._imported([node])):
                first, last = node.lineno - 1, node.end_lineno or node.lineno
                statement = lines[first][: node.col_offset] + "; ".join(self._statements(node)).encode()
                lines[first:last] = [statement] + [b""] * (last - first - 1)
        return b"\n".join(lines)

    def _statements(self, node: ast.ImportFrom) -> Iterator[str]:
        members = []
        for alias in node.names:
            if module := self.short.get(f"{node.module}.{alias.name}"):
                yield f"import {module} as {alias.asname or alias.name}"
            else:
                members.append(ast.unparse(alias))
        if members:
            yield f"from {self.short.get(str(node.module), node.module)} import {', '.join(members)}"

    def _imported(self, nodes: Iterable[ast.AST]) -> Iterator[str]:
        for node in nodes:
            names: list[str] = []
            if isinstance(node, ast.Import):
                names = [alias.name for alias in node.names]
            elif isinstance(node, ast.ImportFrom):
                members = (f"{node.module}.{alias.name}" for alias in node.names)
                names = [member if member in self.short else str(node.module) for member in members]
            yield from (name for name in names if name in self.short)


def _short_names(names: Collection[str]) -> dict[str, str]:
    """`_flue` for fluemeter.activities.flue, and `_screens_stack` as there are other stacks."""
    uses = Counter(name.split(".")[-1] for name in names)
    parts = {name: name.split(".") for name in names}
    return {name: "_" + "_".join(each[-1 - (uses[each[-1]] > 1) :]) for name, each in parts.items()}
