"""Does the work that the next key would wait for, while the user is still reading the screen."""

import gc

from fluemeter.compat import const
from fluemeter.loader import Owner

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Callable, Generator, Unpack

    # A generator that takes an Owner, and its other arguments. The key must not depend on its having run.
    Work = tuple[Callable[..., Generator[None, None, object]], Unpack[tuple[object, ...]]]

# Free at start-up. With less, what is loaded ahead could leave a reading no room, so the keys wait instead.
_LEAST_FREE_BYTES = const(100000)


class Ahead:
    def __init__(self) -> None:
        self._work: "Work | None" = None
        self.steps: "Generator[None, None, object] | None" = None
        self._owner = Owner()
        gc.collect()
        self._has_room = gc.mem_free() >= _LEAST_FREE_BYTES

    def choose(self, work: "Work | None") -> None:
        """Unless this is the work in hand, give back what that loaded and begin this."""
        if self._has_room and (work is None or work != self._work):
            self.stop()
            self._owner.release()
            self._work, self.steps = work, work[0](self._owner, *work[1:]) if work else None

    def stop(self) -> None:
        """The key has come. What is loaded stays for it."""
        if self.steps:
            self.steps.close()
        self._work = self.steps = None

    def step(self) -> bool:
        """Returns whether there is more to do."""
        if self.steps:
            try:
                next(self.steps)
                return True
            except StopIteration:
                self.steps = None
            except Exception:  # nobody has asked for this yet; the key that does will meet the error again
                self.steps = None
                self._owner.release()
        return False
