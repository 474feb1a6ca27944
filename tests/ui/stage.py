"""Runs on MicroPython: the real Ui on the real Instrument, whose readings are scripted.

A file `scenes_NAME.py` beside this one has `scenes(stage)`, which makes stages, presses keys and takes
pictures. `micropython stage.py NAME LANGUAGE FOLDER` prints each as a line of JSON for gallery.py.
"""

import json
import os
import sys

from scripted import ScriptedInstrument

from fluemeter import loader, text
from fluemeter.text import t
from fluemeter.ui.canvas import Canvas
from fluemeter.ui.shell import Ui

KEYS = ("up", "down", "ok", "back")
_GROUP, LANGUAGE, _FOLDER = sys.argv[1:]
_READING_MS = 250

# Compiling a module again for each screen, and reading each text again, would take most of the time.
loader.Owner.release = lambda self: None
_find, _found = text.Language.find, {}


def _find_once(language, key):
    if (language.name, key) not in _found:
        _found[language.name, key] = _find(language, key)
    return _found[language.name, key]


text.Language.find = _find_once


class _NotingCanvas(Canvas):
    """Notes each text and where it went."""

    texts = []
    _large = False

    def stamp(self, text, strips, x, y, height, ink):
        if text.strip():
            font = "large" if self._large else "tiny" if height == 5 else "small"
            self.texts.append((text, font, strips, x, y, height, ink))
        return super().stamp(text, strips, x, y, height, ink)

    def large(self, digits, x, y):
        self._large = True
        end = super().large(digits, x, y)
        self._large = False
        return end

    def banner(self, text, y=56):
        self.texts = [noted for noted in self.texts if noted[4] != y]
        super().banner(text, y)


class Stage:
    """One instrument, switched on and measuring. It is also that instrument's display."""

    language = LANGUAGE
    _count = 0
    _checked = set()

    def __init__(self, **settings):
        Stage._count += 1
        folder = "%s/%d" % (_FOLDER, Stage._count)
        os.mkdir(folder)
        self.instrument = ScriptedInstrument(folder + "/data", dict({"language": LANGUAGE}, **settings))
        self.buffer = bytearray(1024)
        self.power, self.contrast_pct, self.draws = True, None, 0
        self.pins = [1, 1, 1, 1]
        self.ui = Ui(self.instrument, self, [lambda at=at: self.pins[at] for at in range(4)])
        self.ui.canvas = _NotingCanvas(self.buffer)
        self.ui.canvas.texts = self._texts = []
        self.run(0.1)

    sending = failed = False

    def set_panel(self, panel):
        pass

    def show(self):
        self._texts, self.ui.canvas.texts = self.ui.canvas.texts, []
        self.draws += 1

    def set_power(self, on):
        self.power = on

    def set_contrast(self, contrast_pct):
        self.contrast_pct = contrast_pct

    def step(self):
        """One turn of the loop, 10 ms long."""
        instrument = self.instrument
        instrument.now_ms += 10
        if instrument.now_ms % _READING_MS == 0:
            instrument.read()
        self.ui.step(instrument.now_ms)

    def run(self, seconds):
        """Let that much time pass, and as much more as the screen needs to catch up."""
        for _ in range(round(seconds * 100)):
            self.step()
        while self.ui.busy:
            self.step()

    def redraw(self):
        """After the scene has changed something behind a screen that only a key redraws."""
        self.ui.toast("")
        self.run(0)

    def wait(self, seconds, **values):
        """Let the instrument and its activity run on these readings, and draw only at the end."""
        self.readings(**values)
        instrument = self.instrument
        for _ in range(round(seconds * 1000 / _READING_MS)):
            instrument.now_ms += _READING_MS
            instrument.read()
        self.run(0.6)

    def press(self, keys, hold_s=0.03):
        for key in keys.split():
            self.pins[KEYS.index(key)] = 0
            for _ in range(round(hold_s * 100)):
                self.step()
            self.pins[KEYS.index(key)] = 1
            self.run(0.16)

    def choose(self, *labels):
        """In each list, put the cursor on the item with this text key or phrase, and press OK."""
        for label in labels:
            menu = self.ui.stack[-1]
            own = [item[0] for item in menu.items]
            assert label in own, "%s is not among %s" % (label, own)
            menu.index = own.index(label)
            self.press("ok")

    def readings(self, reason="failed", **values):
        """Set measured values, or force derived ones. A None is blank for `reason`."""
        instrument = self.instrument
        for key, value in values.items():
            instrument.blanks.pop(key, None)
            if value is None and key in instrument.measured:
                instrument.blanks[key] = reason
        instrument.measured.update(values)
        instrument.read()
        self.run(0.6)

    def start(self, name, *arguments):
        """Begin an activity, as the menu or the serial line would."""
        for _ in self.instrument.starting(name, *arguments):
            pass
        self.run(0.6)

    @property
    def text(self):
        """All the words on the screen, in the order drawn."""
        return " ".join(noted[0].strip() for noted in self._texts)

    def says(self, *phrases):
        """Each text key or phrase is on the screen, in whatever language the scene is played."""
        for phrase in phrases:
            self._has(t(phrase) if isinstance(phrase, str) else t(*phrase))

    def shows(self, *words):
        """These words are on the screen. Checked only when the scene is played in English."""
        for each in words if LANGUAGE == "en" else ():
            self._has(each)

    def _has(self, words):
        assert words.replace("\n", " ") in self.text, "'%s' is not in '%s'" % (words, self.text)

    def picture(self, name, docs=False, shortened=False):
        """Check the layout, and compare the English screen with its reference picture."""
        self._shoot(name, shortened, sheet=True, reference=True, docs=docs)

    def look(self, name, shortened=False):
        """Check the layout, and put the screen on the contact sheet."""
        self._shoot(name, shortened, sheet=True)

    def check(self, name, shortened=False):
        """Check the layout only. `shortened` allows words that end in …"""
        if bytes(self.buffer) not in self._checked:
            self._checked.add(bytes(self.buffer))
            self._shoot(name, shortened)

    def _shoot(self, name, shortened, **uses):
        texts = [noted[:2] + (bytes(noted[2]).hex(),) + noted[3:] for noted in self._texts]
        print(json.dumps(dict(uses, name=name, shortened=shortened, frame=self.buffer.hex(), texts=texts)))


if __name__ == "__main__":
    __import__("scenes_" + _GROUP).scenes(Stage)
