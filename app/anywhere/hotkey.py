"""A key combination that works whichever application has the focus."""

import itertools
import select
import sys
import threading
from collections.abc import Callable
from typing import Any, Protocol

from app.anywhere.desktop import is_x11
from recognizer import StarlingError

OnKey = Callable[[bool], None]  # told True at the press and False at the release, on any thread

_MODIFIERS = ("shift", "ctrl", "alt", "meta")
_REPEAT_GAP = 0.03  # seconds: a release with a press so soon after it is the keyboard repeating


class Hotkey(Protocol):
    def stop(self) -> None: ...


def watch_hotkey(combination: str, on_key: OnKey) -> Hotkey:
    """`combination` is as Qt writes it, such as "ctrl+alt+space"."""
    *modifiers, key = combination.lower().split("+")
    if not key or not set(modifiers) <= set(_MODIFIERS):
        raise StarlingError(f"{combination!r} cannot be the hotkey; choose another in Settings")
    if is_x11():
        return _Grab(modifiers, key, on_key)
    if sys.platform in ("win32", "darwin"):
        return _listen(modifiers, key, on_key)
    raise StarlingError("this desktop has no global hotkeys; in its keyboard settings, bind a key to `starling toggle`")


class _Grab:
    """On X11 the key is grabbed, so that the focused application never sees it. pynput can only overhear."""

    def __init__(self, modifiers: list[str], key: str, on_key: OnKey) -> None:
        from Xlib import XK, X, display, error

        try:
            self._display = display.Display()
        except (error.DisplayError, OSError) as failure:
            raise StarlingError(f"the hotkey cannot be watched ({failure})") from None
        masks = dict(zip(_MODIFIERS, (X.ShiftMask, X.ControlMask, X.Mod1Mask, X.Mod4Mask), strict=True))
        symbol = ord(key) if len(key) == 1 else XK.string_to_keysym(key) or XK.string_to_keysym(key.title())
        code, refusal = self._display.keysym_to_keycode(symbol) if symbol else 0, error.CatchError()
        for locks in itertools.product((0, X.LockMask), (0, X.Mod2Mask)) if code else ():
            mask = sum(masks[name] for name in set(modifiers)) + sum(locks)
            self._display.screen().root.grab_key(code, mask, False, X.GrabModeAsync, X.GrabModeAsync, onerror=refusal)
        self._display.sync()
        if not code or refusal.get_error():
            self._display.close()
            raise StarlingError(
                f"the hotkey {'+'.join([*modifiers, key]).title()} is taken or unknown; choose another in Settings"
            )
        self._stopping = threading.Event()
        self._thread = threading.Thread(target=self._watch, args=(code, on_key), daemon=True)
        self._thread.start()

    def stop(self) -> None:
        self._stopping.set()
        self._thread.join()

    def _watch(self, code: int, on_key: OnKey) -> None:
        from Xlib import X

        told = down = False
        while not self._stopping.is_set():
            if self._display.pending_events():
                event = self._display.next_event()
                if event.type in (X.KeyPress, X.KeyRelease) and event.detail == code:
                    down = event.type == X.KeyPress
                if down and not told:
                    on_key(told := True)
            elif not select.select([self._display], [], [], _REPEAT_GAP if told else 0.25)[0] and told and not down:
                on_key(told := False)
        self._display.close()


def _listen(modifiers: list[str], key: str, on_key: OnKey) -> Hotkey:
    from pynput import keyboard

    # Qt calls the Command key Ctrl on a Mac.
    renamed = {"ctrl": "cmd", "meta": "ctrl"} if sys.platform == "darwin" else {"meta": "cmd"}
    try:
        names = (name if len(name) == 1 else f"<{renamed.get(name, name)}>" for name in (*modifiers, key))
        wanted = set(keyboard.HotKey.parse("+".join(names)))
    except ValueError:
        raise StarlingError(f"{key!r} cannot be in the hotkey; choose another in Settings") from None
    held: set[Any] = set()
    told = False

    def note(pressed: Any, down: bool) -> None:
        nonlocal told
        (held.add if down else held.discard)(listener.canonical(pressed))
        # It is released only when all its keys are, so that no modifier mixes with what is then typed.
        if told != (bool(wanted & held) if told else wanted <= held):
            on_key(told := not told)

    listener = keyboard.Listener(lambda pressed: note(pressed, True), lambda pressed: note(pressed, False))
    listener.start()
    return listener
