"""Boards run the squeezed source, so it must behave as the source does."""

import ast
import functools
import importlib
import inspect
import re
import subprocess
import sys
import types
from pathlib import Path

import pytest

from benchmarks.pico.emulator import Pico
from fluemeter_host.errors import UserError
from fluemeter_host.install import bundle, squeeze
from fluemeter_host.install.squeeze import BUILT_IN, Squeezed, without_typing
from fluemeter_host.simulator.interpreter import find_micropython
from tests.rig import Rig
from tests.ui import visit

ROOT = Path(__file__).parents[2]
BASE = b"""
TYPE_CHECKING = False
if TYPE_CHECKING:
    import missing_on_a_board
from fluemeter.compat import const
SCALE, offset = const(3), const(1000)

class Base:
    def __init__(self, start):
        self._count = start
        self._by_text = 5

    def total(self, extra, named=0):
        return self._count * SCALE + len(extra) + named + getattr(self, "_by_text")

    def shifted(self, amounts, first=offset):
        return first + offset + sum(map(lambda offset: offset, amounts))
"""
CHILD = b"""
from fluemeter import base

class Child(base.Base):
    def __init__(self, len):
        super().__init__(len)
        self._other = 100

    def outcome(self):
        return self.total("ab", named=self._other), self.shifted([1, 2])
"""
# It knows nothing of Child's attributes, and adds one.
STRANGER = b"""
def tagged(thing):
    thing._label = -1
    return thing
"""
MAIN = b"""
from fluemeter import child, stranger
RESULT = stranger.tagged(child.Child(2)).outcome()
"""


def test_names_that_meet_stay_apart_and_lines_stay_put(monkeypatch):
    modules = {"base": BASE, "child": CHILD, "stranger": STRANGER}
    sources = {f"fluemeter/{name}.py": text for name, text in modules.items()} | {"main.py": MAIN}
    result = Squeezed({path: without_typing(text) for path, text in sources.items()}).sources
    assert all(text.count(b"\n") == sources[path].count(b"\n") for path, text in result.items())
    for gone in (b"_count", b"SCALE", b"extra", b"_other", b"total", b"TYPE_CHECKING"):
        assert gone not in b"".join(result.values())
    for name in modules:
        module = types.ModuleType(name)
        exec(result[f"fluemeter/{name}.py"], vars(module))
        monkeypatch.setattr(sys.modules["fluemeter"], name, module, raising=False)
    exec(result["main.py"], names := {})
    assert names["RESULT"] == (2 * 3 + 2 + 100 + 5, 2003)


@pytest.mark.parametrize(
    ("source", "message"),
    [
        (b"\ngetattr(a, 'do_' + b)", "line 2: getattr is given a computed name"),
        (b"a.__dict__['b']", "__dict__ sees names as text"),
        (b"globals()", "globals sees names as text"),
        (b"from fluemeter.a import *", r"imports \*"),
        (b"Other = int\nclass A(Other): pass", "Other is no class's own name"),
    ],
)
def test_what_would_miscompile_is_refused(source, message):
    with pytest.raises(UserError, match=message):
        Squeezed({"fluemeter/a.py": source})


def test_the_python_api_keeps_its_names_and_keyword_arguments():
    """Also where a documented module only hands on another module's function."""
    sources = bundle.build().squeezed.sources
    modules = "__init__ emissions fuels own_fuel ptc4 siegert stack uni water".split()
    manuals = "".join(
        (ROOT / "docs" / name).read_text(encoding="utf-8") for name in ("python-api.md", "formulas.md")
    )
    functions = [
        function
        for module in modules
        for name, function in vars(
            importlib.import_module(f"fluemeter.calc.{module}".removesuffix(".__init__"))
        ).items()
        if inspect.isfunction(function) and re.search(rf"\b{name}\b", manuals)
    ]
    assert len(functions) > 25
    for function in functions:
        installed = ast.parse(sources["fluemeter/calc/" + Path(inspect.getfile(function)).name]).body
        [found] = [node for node in installed if getattr(node, "name", "") == function.__name__]
        arguments = [each.arg for each in found.args.args + found.args.kwonlyargs]
        assert arguments == list(inspect.signature(function).parameters)


def listing_names(*left_out):
    """A script by which MicroPython lists what its types have, and the modules that the firmware imports."""
    squeezed = bundle.build().squeezed
    nodes = [node for text in squeezed.sources.values() for node in ast.walk(ast.parse(text))]
    modules = {alias.name for node in nodes if isinstance(node, ast.Import) for alias in node.names}
    modules |= {node.module for node in nodes if isinstance(node, ast.ImportFrom)}
    ours = ("fluemeter", "boards", "_", "ssd1306", *left_out)
    modules = sorted(name for name in modules | {"builtins"} if not name.startswith(ours))
    return (
        f"things = [__import__(name) for name in {modules}]\n"
        "things += [getattr(module, name) for module in things for name in dir(module)]\n"
        "for thing in things + [(_ for _ in ())]: print(*dir(thing))"
    )


def test_no_name_that_micropython_has_is_replaced():
    theirs = set(
        subprocess.check_output([find_micropython(), "-c", listing_names("machine")], text=True).split()
    )
    assert {"blit", "ilistdir", "send", "ticks_ms"} <= theirs & BUILT_IN
    assert not theirs & set(bundle.build().squeezed.new_names)


def test_no_name_that_a_pico_has_is_replaced(pico_uf2):
    theirs = set(Pico(pico_uf2).execute(listing_names()).split())
    assert {"readfrom_mem_into", "duty_u16", "feed"} <= theirs & BUILT_IN
    assert not theirs & set(bundle.build().squeezed.new_names)


def test_a_whole_service_visit_shows_the_same_screens(monkeypatch):
    def screens():
        taken = {}
        visit.service_visit(lambda screen, name: taken.update({name: screen.tobytes()}))
        return taken

    monkeypatch.setattr(visit, "Rig", InstalledRig)
    squeezed = screens()
    # Packed too, or the loader would take other steps and the noise would differ.
    monkeypatch.setattr(bundle, "_build", functools.cache(bundle._build.__wrapped__))
    monkeypatch.setattr(squeeze, "_short_names", lambda *_: {})
    monkeypatch.setattr(squeeze, "_with_numbered_arguments", lambda path, text, kept: text)
    assert screens() == squeezed


class InstalledRig(Rig):
    def __init__(self, **options):
        super().__init__(compiled=True, **options)

    def evaluate(self, code):
        return super().evaluate(self.as_installed(code))
