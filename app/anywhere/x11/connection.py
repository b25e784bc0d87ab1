"""Opens the display. A connection is for one thread at a time."""

import contextlib
from collections.abc import Iterator

from Xlib import X, error
from Xlib.display import Display

from recognizer import StarlingError

MASKS = {"shift": X.ShiftMask, "ctrl": X.ControlMask, "alt": X.Mod1Mask, "meta": X.Mod4Mask}
ANY_MODIFIER = sum(MASKS.values())


@contextlib.contextmanager
def reporting_failure() -> Iterator[None]:
    try:
        yield
    except (error.DisplayError, error.ConnectionClosedError, error.XError, OSError) as failure:
        raise StarlingError(f"the X server cannot be used ({failure})") from None


def connect(*extensions: str) -> Display:
    with reporting_failure():
        display = Display()
    if missing := [name for name in extensions if not display.query_extension(name)]:
        display.close()
        raise StarlingError(f"the X server lacks the extension {missing[0]}")
    display.set_error_handler(lambda *_: None)  # another program's window may close at any moment
    return display


def focused_window(display: Display) -> int:
    """X.NONE if there is none."""
    focus = display.get_input_focus().focus
    if focus == X.PointerRoot:
        focus = display.screen().root.query_pointer().child
    return getattr(focus, "id", X.NONE)
