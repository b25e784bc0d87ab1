"""Which kind of desktop this is."""

import os
import sys


def is_wayland() -> bool:
    return sys.platform == "linux" and bool(os.environ.get("WAYLAND_DISPLAY"))


def is_x11() -> bool:
    return sys.platform not in ("win32", "darwin") and not is_wayland() and bool(os.environ.get("DISPLAY"))
