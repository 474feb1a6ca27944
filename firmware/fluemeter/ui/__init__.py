"""The display and the four keys. `shell.Ui` runs them; what is under `screens` is loaded on demand."""

from fluemeter.loader import Owner
from fluemeter.ui.keys import BACK

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Sequence

    from fluemeter.contracts import Code
    from fluemeter.ui.ahead import Work
    from fluemeter.ui.canvas import Canvas
    from fluemeter.ui.shell import Ui


class Screen:
    """Drawn on a cleared canvas after every key, and twice a second if `live`.

    What it loads through `owner` goes when it closes.
    """

    live = True
    repeats = False  # whether a held Up or Down repeats
    codes: "Sequence[Code]" = ()  # the alarms and faults that it shows itself
    # Set by Ui.open:
    module = ""
    opener: "Owner | None" = None

    def __init__(self, ui: "Ui") -> None:
        self.ui = ui
        self.instrument = ui.instrument
        self.owner = Owner()

    def draw(self, canvas: "Canvas") -> None:
        raise NotImplementedError

    def key(self, key: int) -> None:
        """A Refusal from here is shown to the user as a message."""
        if key == BACK:
            self.ui.close()

    def ahead(self) -> "Work | None":
        """What would make the likely next key quick. It is asked after each draw."""
        return None

    def closed(self) -> None:
        """Give back what the screen took."""
