"""Loads modules for an owner, such as a screen or an activity, and gives their heap back when it ends."""

import sys

from fluemeter import pack

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, Container, Generator

about_to_read = False  # tells the loop that this is a good time to collect the heap
_owners: dict[str, int] = {}  # how many each module has. One that is loaded and not here stays for good.


class Owner:
    """Has the modules that it asked for and those that they import. As a context manager, those of the block.

    A module goes when its last owner lets go, and is freed once the last object made from it has gone.
    """

    def __init__(self) -> None:
        self._names: list[str] = []

    def load(self, name: str) -> "Any":
        needs = _needs(name)
        for needed in needs:
            self._take(needed)
        return sys.modules[needs[-1]]

    def loading(self, name: str) -> "Generator[None, None, Any]":
        """`load` in steps: a pause, and then one after each module that is read."""
        global about_to_read
        needs = _needs(name)
        about_to_read = about_to_read or needs[-1] not in sys.modules
        yield
        for needed in needs:
            if self._take(needed):
                yield
        return sys.modules.get(needs[-1]) or self.load(name)  # an owner that two parts share may have let go

    def release(self) -> None:
        while self._names:
            name = self._names.pop()
            _owners[name] -= 1
            if not _owners[name]:
                del _owners[name]
                _unload(name)

    def __enter__(self) -> "Owner":
        self._before = sys.modules.copy()
        return self

    def __exit__(self, *_: object) -> None:
        self._take_new(self._before)
        self._before = {}
        self.release()

    def _take(self, name: str) -> bool:
        """Returns whether the module had to be read."""
        if name in sys.modules:
            if name in _owners:
                self._hold(name)
            return False
        if pack.mounted:  # which has said what the module needs
            pack.mounted.read_module(name)
            self._hold(name)
            return True
        before = sys.modules.copy()
        try:
            __import__(name)
        finally:
            self._take_new(before)
        return True

    def _take_new(self, before: "Container[str]") -> None:
        for name in sys.modules:
            if name not in before and name not in _owners:
                self._hold(name)

    def _hold(self, name: str) -> None:
        if name not in self._names:
            self._names.append(name)
            _owners[name] = _owners.get(name, 0) + 1


def learn_names() -> None:
    """Keeps the free heap in one piece. The installer makes the module: see install/names.py."""
    if pack.mounted:
        with Owner() as owner:
            owner.load("fluemeter.names")


def _needs(name: str) -> list[str]:
    return pack.mounted and pack.mounted.needs(name) or [name]


def _unload(name: str) -> None:
    """A package stays, for its other modules. On a desktop everything does."""
    module = sys.modules.get(name)
    if module and not hasattr(module, "__path__") and sys.implementation.name == "micropython":
        del sys.modules[name]
        parent, _, child = name.rpartition(".")
        if hasattr(sys.modules.get(parent), child):
            delattr(sys.modules[parent], child)
