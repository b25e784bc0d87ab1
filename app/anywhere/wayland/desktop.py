"""A Wayland desktop. No program may watch the keys there, so only the accessibility bus can vouch for the text."""

import contextlib
import json
import os
from typing import Any

from jeepney import DBusAddress

from app.anywhere.accessibility import AccessibilityBus
from app.anywhere.bus import FAILURES, call, session_bus
from app.anywhere.desktop import Desktop, Field, Place
from app.anywhere.wayland import tools
from app.anywhere.wayland.portal import Portal
from recognizer import StarlingError
from recognizer.units import Seconds

_NOTIFICATIONS = DBusAddress("/org/freedesktop/Notifications", *["org.freedesktop.Notifications"] * 2)
_ANSWER_WAIT: Seconds = 1.0


class Wayland(Desktop):
    def __init__(self) -> None:
        self._bus, self._portal = AccessibilityBus(), Portal()
        self._notification = 0

    def prepare(self) -> None:
        with contextlib.suppress(StarlingError):
            if tools.run("wtype", ["-"]).returncode == 0:  # with nothing to type
                return
        self._portal.open()

    def place(self) -> Place:
        if os.environ.get("SWAYSOCK"):
            with contextlib.suppress(StarlingError, ValueError):
                return Place(_focused(json.loads(tools.run("swaymsg", ["-t", "get_tree"]).stdout)))
        return Place()

    def field(self) -> Field | None:
        return self._bus.field()

    def type(self, keys: str) -> None:
        """The ways that respect the user's layout are tried first."""
        refusals = []
        for way in tools.wtype, self._portal.type, tools.dotool, tools.ydotool:
            try:
                return way(keys)
            except tools.Unavailable as refusal:
                refusals.append(str(refusal))
        raise StarlingError(f"nothing can type this here ({'; '.join(refusals)})")

    def notify(self, message: str) -> None:
        with contextlib.suppress(*FAILURES), session_bus() as bus:
            if message:
                hints = {"transient": ("b", True)}
                parts: tuple[Any, ...] = "Starling", self._notification, "", "Starling", message, [], hints, -1
                (self._notification,) = call(bus, _NOTIFICATIONS, "Notify susssasa{sv}i", *parts, wait=_ANSWER_WAIT)
            elif shown := self._notification:
                self._notification = 0
                call(bus, _NOTIFICATIONS, "CloseNotification u", shown, wait=_ANSWER_WAIT)

    def tidy(self) -> None:
        self._bus.catch_up()

    def close(self) -> None:
        self._bus.close()
        self._portal.close()


def _focused(node: dict[str, Any]) -> str:
    children = [*node.get("nodes", ()), *node.get("floating_nodes", ())]
    return str(node["id"]) if node.get("focused") else "".join(map(_focused, children))
