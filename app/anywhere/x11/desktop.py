"""An X11 desktop."""

from app.anywhere.accessibility import AccessibilityBus
from app.anywhere.chords import Chord
from app.anywhere.desktop import Desktop, Field, OnKey, Place
from app.anywhere.x11.connection import reporting_failure
from app.anywhere.x11.hotkey import Grab
from app.anywhere.x11.keyboard import Keyboard
from app.anywhere.x11.watcher import Watcher
from recognizer import StarlingError


class X11(Desktop):
    """The user's keys are not watched until typing anywhere is first used."""

    def __init__(self) -> None:
        self._bus = AccessibilityBus()
        self._grab: Grab | None = None
        self._opened: tuple[Keyboard, Watcher] | None = None

    def watch_hotkey(self, chord: Chord | None, on_key: OnKey) -> None:
        if self._grab:
            self._grab.stop()
        self._grab = None
        self._grab = Grab(chord, on_key) if chord else None

    def prepare(self) -> None:
        with reporting_failure():
            self._open()

    def modifier_is_down(self) -> bool:
        with reporting_failure():
            return self._open()[0].modifier_is_down()

    def place(self) -> Place:
        with reporting_failure():
            return self._open()[1].place()

    def field(self) -> Field | None:
        return self._bus.field()

    def type(self, keys: str) -> None:
        with reporting_failure():
            self._open()[0].type(keys)

    def tidy(self) -> None:
        self._bus.catch_up()
        if self._opened:
            with reporting_failure():
                keyboard, watcher = self._open()
                keyboard.tidy()
                watcher.catch_up()

    def close(self) -> None:
        self._bus.close()
        parts, self._opened = self._opened or (), None
        for part in parts:
            with reporting_failure():
                part.close()

    def _open(self) -> tuple[Keyboard, Watcher]:
        if not self._opened:
            watcher = Watcher()
            try:
                self._opened = Keyboard(watcher.expect), watcher
            except StarlingError:
                watcher.close()
                raise
        grab = self._grab
        self._opened[1].hotkey = (grab.code, grab.mask) if grab else (0, 0)
        return self._opened
