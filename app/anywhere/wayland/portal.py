"""Types through the Remote Desktop portal, which GNOME and KDE offer once the user has agreed."""

import contextlib
import itertools
from pathlib import Path
from typing import Any

from jeepney import DBusAddress, MatchRule, message_bus
from jeepney.io.blocking import DBusConnection

from app.anywhere.bus import FAILURES, call, session_bus
from app.anywhere.wayland.tools import Unavailable, in_ascii
from app.anywhere.x11.keysyms import keysym_of
from recognizer import StarlingError
from recognizer.system import folders, make_private_folder, write_atomically
from recognizer.units import Seconds

_PORTAL = DBusAddress(
    "/org/freedesktop/portal/desktop", "org.freedesktop.portal.Desktop", "org.freedesktop.portal.RemoteDesktop"
)
_KEYBOARD = 1  # among the kinds of device
_UNTIL_REVOKED = 2
_ANSWER_WAIT: Seconds = 5.0
_CONSENT_WAIT: Seconds = 60.0
_REFUSED = "the desktop was not allowed to let Starling type"


class Portal:
    def __init__(self) -> None:
        self._bus: DBusConnection | None = None
        self._session, self._tokens = "", (f"starling{number}" for number in itertools.count())
        self._refusal = ""

    def open(self) -> None:
        """The desktop may ask the user. A failure is kept for `type`, so that it asks only once each time."""
        if self._bus:
            return
        try:
            self._bus, self._refusal = session_bus(), ""
            self._start(self._bus)
        except Unavailable as error:
            self._fail(str(error))
        except FAILURES:
            self._fail("the desktop has no Remote Desktop portal")

    def type(self, keys: str) -> None:
        if not self._refusal:
            self.open()
        if not self._bus:
            raise Unavailable(self._refusal)
        keys = in_ascii(keys, "the desktop's portal")
        try:
            for key, down in itertools.product(keys, (1, 0)):
                press: tuple[Any, ...] = self._session, {}, keysym_of(key), down
                call(self._bus, _PORTAL, "NotifyKeyboardKeysym oa{sv}iu", *press, wait=_ANSWER_WAIT)
        except FAILURES:
            self._fail(_REFUSED)
            raise StarlingError("the desktop has stopped letting Starling type") from None

    def close(self) -> None:
        if self._bus:
            self._bus.close()  # which ends the session
        self._bus = None

    def _fail(self, reason: str) -> None:
        self.close()
        self._refusal = reason

    def _start(self, bus: DBusConnection) -> None:
        created = self._request(bus, "CreateSession a{sv}", session_handle_token=("s", next(self._tokens)))
        self._session = created["session_handle"]
        options: dict[str, Any] = {"types": ("u", _KEYBOARD), "persist_mode": ("u", _UNTIL_REVOKED)}
        with contextlib.suppress(OSError, UnicodeError):
            options["restore_token"] = ("s", _consent_path().read_text("ascii"))
        self._request(bus, "SelectDevices oa{sv}", self._session, **options)
        started = self._request(bus, "Start osa{sv}", self._session, "")
        if not started.get("devices", 0) & _KEYBOARD:
            raise Unavailable(_REFUSED)
        if token := started.get("restore_token"):
            with contextlib.suppress(StarlingError):  # the desktop will only ask again
                make_private_folder(folders.home())
                write_atomically(_consent_path(), token.encode())

    def _request(self, bus: DBusConnection, method: str, *arguments: str, **options: Any) -> dict[str, Any]:
        """The portal answers a request with a signal, at a path made from the caller's name and a token."""
        token, caller = next(self._tokens), bus.unique_name[1:].replace(".", "_")
        path = f"{_PORTAL.object_path}/request/{caller}/{token}"
        rule = MatchRule(type="signal", interface="org.freedesktop.portal.Request", member="Response", path=path)
        call(bus, message_bus, "AddMatch s", rule.serialise(), wait=_ANSWER_WAIT)
        with bus.filter(rule) as answers:
            call(bus, _PORTAL, method, *arguments, options | {"handle_token": ("s", token)}, wait=_ANSWER_WAIT)
            try:
                refused, results = bus.recv_until_filtered(answers, timeout=_CONSENT_WAIT).body
            except TimeoutError:
                refused = True
        if refused:
            raise Unavailable(_REFUSED)
        return {name: value for name, (_, value) in results.items()}


def _consent_path() -> Path:
    return folders.home() / "portal-token"
