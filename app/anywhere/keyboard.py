"""Types text into the focused application. The text is only ever data: no shell or option parser sees it."""

import re
import shutil
import subprocess
import sys
import time
import unicodedata

from app.anywhere.desktop import is_wayland, is_x11
from recognizer import StarlingError

BACKSPACE = "\b"

_MODIFIER_WAIT = 3.0  # seconds
_TOOL_WAIT = 30.0


def type_text(text: str) -> None:
    """Waits until it is typed. Raises StarlingError, saying why, if this desktop offers no way."""
    text = "".join(c for c in text if c in "\n\t" + BACKSPACE or unicodedata.category(c) != "Cc")
    if is_wayland():
        _type_with_a_tool(text)
    elif is_x11() or sys.platform in ("win32", "darwin"):
        _type_with_pynput(text)
    else:
        raise StarlingError("there is no desktop to type on")


def _type_with_pynput(text: str) -> None:
    try:
        from pynput import keyboard
    except ImportError as error:
        raise StarlingError(f"keys cannot be sent ({str(error).splitlines()[0]})") from None
    if is_x11():
        _await_release_of_modifiers()
    # A new controller reads the keyboard's layout anew.
    controller, named = (
        keyboard.Controller(),
        {"\n": keyboard.Key.enter, "\t": keyboard.Key.tab, BACKSPACE: keyboard.Key.backspace},
    )
    for character in text:
        try:
            controller.tap(named.get(character, character))
        except controller.InvalidKeyException:
            raise StarlingError(f"{character!r} cannot be typed on this keyboard") from None
        if not character.isascii():  # on X11 it may have borrowed a key, which it must not lend to another letter
            controller = keyboard.Controller()


def _await_release_of_modifiers() -> None:
    from Xlib import X, display

    connection, deadline = display.Display(), time.monotonic() + _MODIFIER_WAIT
    while connection.screen().root.query_pointer().mask & (X.ShiftMask | X.ControlMask | X.Mod1Mask | X.Mod4Mask):
        if time.monotonic() > deadline:
            connection.close()
            raise StarlingError("a modifier key is held down")
        time.sleep(0.01)
    connection.close()


def _type_with_a_tool(text: str) -> None:
    """wtype is first, since it alone is independent of the keyboard's layout."""
    refusals = []
    for tool, calls in ("wtype", _wtype_calls), ("dotool", _dotool_calls), ("ydotool", _ydotool_calls):
        if shutil.which(tool):
            try:
                for arguments, fed in calls(text):
                    subprocess.run(
                        [tool, *arguments], input=fed.encode(), check=True, capture_output=True, timeout=_TOOL_WAIT
                    )
                return
            except (subprocess.SubprocessError, OSError):
                refusals.append(f"{tool} failed")
    raise StarlingError(", ".join(refusals) or "on Wayland, typing needs wtype, dotool or ydotool")


Calls = list[tuple[list[str], str]]  # the arguments and the standard input of each


def _runs(text: str, keys: str) -> list[str]:
    return list(filter(None, re.split(f"([{keys}])", text)))


def _wtype_calls(text: str) -> Calls:
    return [(["-k", "BackSpace"], "") if run == BACKSPACE else (["-"], run) for run in _runs(text, BACKSPACE)]


def _dotool_calls(text: str) -> Calls:
    keys = {BACKSPACE: "key backspace", "\n": "key enter", "\t": "key tab", " ": "key space"}
    return [([], "".join(keys.get(run, f"type {run}") + "\n" for run in _runs(text, "".join(keys))))]


def _ydotool_calls(text: str) -> Calls:
    return [
        (["key", "14:1", "14:0"], "") if run == BACKSPACE else (["type", "--file", "-"], run)
        for run in _runs(text, BACKSPACE)
    ]
