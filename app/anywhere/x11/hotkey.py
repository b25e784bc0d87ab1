"""The hotkey on X11. It is grabbed, so that the focused program never sees it."""

import contextlib
import itertools
import select
import threading

from Xlib import XK, X, error

from app.anywhere.chords import NAMED_KEYS, Chord
from app.anywhere.desktop import OnKey
from app.anywhere.x11.connection import MASKS, connect
from app.anywhere.x11.keysyms import keysym_of
from recognizer.units import Seconds

_REPEAT_GAP: Seconds = 0.03  # a release with a press so soon after it is the keyboard repeating

XK.load_keysym_group("xf86")


class Grab:
    def __init__(self, chord: Chord, on_key: OnKey) -> None:
        self._display = connect()
        name = NAMED_KEYS[chord.key].x11 if chord.key in NAMED_KEYS else chord.key.title()
        symbol = keysym_of(chord.key) if len(chord.key) == 1 else XK.string_to_keysym(name)
        self.code = self._display.keysym_to_keycode(symbol) if symbol else 0
        self.mask, refusal = sum(MASKS[name] for name in chord.modifiers), error.CatchError()
        for locks in itertools.product((0, X.LockMask), (0, X.Mod2Mask)) if self.code else ():
            self._display.screen().root.grab_key(
                self.code, self.mask + sum(locks), False, X.GrabModeAsync, X.GrabModeAsync, onerror=refusal
            )
        self._display.sync()
        if not self.code or refusal.get_error():
            self._display.close()
            raise chord.refusal("is taken by another program" if self.code else "is not on this keyboard")
        self._stopping = threading.Event()
        self._thread = threading.Thread(target=self._watch, args=(on_key,), daemon=True)
        self._thread.start()

    def stop(self) -> None:
        self._stopping.set()
        self._thread.join()

    def _watch(self, on_key: OnKey) -> None:
        told = down = False
        with contextlib.suppress(error.ConnectionClosedError):
            while not self._stopping.is_set():
                if self._display.pending_events():
                    event = self._display.next_event()
                    if event.type in (X.KeyPress, X.KeyRelease) and event.detail == self.code:
                        down = event.type == X.KeyPress
                    if down and not told:
                        on_key(told := True)
                elif not select.select([self._display], [], [], _REPEAT_GAP if told else 0.1)[0] and told and not down:
                    on_key(told := False)
            self._display.close()
