"""What typing anywhere needs of a desktop. Each kind of desktop offers what it can of this."""

import os
import sys
from collections.abc import Callable
from typing import NamedTuple

from app.anywhere.chords import Chord
from recognizer import StarlingError

BACKSPACE = "\b"

OnKey = Callable[[bool], None]  # told True at the hotkey's press and False at its release, on any thread


class Place(NamedTuple):
    """Where keys would go now. If two places are equal, and watched, then nothing came between them."""

    window: str = ""  # empty where windows cannot be told apart
    touches: int | None = None  # keys, clicks and changes of focus so far, less ours; None if they cannot be watched
    last_key: str = ""  # "\n" or " " if the last touch was that key


class Field(NamedTuple):
    """The focused text, as its own program reports it."""

    before: str  # the cursor or the selection
    selected: bool


class Desktop:
    """This one can do nothing. `watch_hotkey` is for the GUI thread; the rest may wait, and are for one other."""

    def watch_hotkey(self, chord: Chord | None, on_key: OnKey) -> None:
        """In place of any other. Raises StarlingError if it cannot be had."""
        if chord:
            raise StarlingError(
                "this desktop has no global hotkeys; in its keyboard settings, bind a key to `starling toggle`"
            )

    def prepare(self) -> None:
        """Speech is about to come, so ask now for any permission."""

    def modifier_is_down(self) -> bool:
        return False

    def place(self) -> Place:
        return Place()

    def field(self) -> Field | None:
        return None

    def type(self, keys: str) -> None:
        """Characters, line breaks, tabs and BACKSPACE. Raises StarlingError, saying why, unless all were sent."""
        raise StarlingError("there is no desktop to type on")

    def notify(self, message: str) -> None:
        """For a desktop that cannot show the indicator. It replaces the last message; an empty one removes it."""

    def tidy(self) -> None:
        """Called every few seconds."""

    def close(self) -> None:
        pass


def is_wayland() -> bool:
    return sys.platform == "linux" and bool(os.environ.get("WAYLAND_DISPLAY"))
