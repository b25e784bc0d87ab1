"""Calls on D-Bus."""

import os
from typing import Any

from jeepney import AuthenticationError, DBusAddress, DBusErrorResponse, new_method_call
from jeepney.io.blocking import DBusConnection, open_dbus_connection
from jeepney.wrappers import unwrap_msg

from recognizer.units import Seconds

# No bus, no such service or object, no answer in time, or an address that jeepney cannot use.
FAILURES = (OSError, DBusErrorResponse, AuthenticationError, RuntimeError, ValueError)


def session_bus() -> DBusConnection:
    if not os.environ.get("DBUS_SESSION_BUS_ADDRESS"):
        raise ConnectionError("there is no session bus")
    return open_dbus_connection("SESSION")


def call(bus: DBusConnection, to: DBusAddress, method: str, *arguments: Any, wait: Seconds) -> Any:
    """`method` is its name, then any signature after a space. Returns the reply's values."""
    name, _, signature = method.partition(" ")
    return unwrap_msg(bus.send_and_get_reply(new_method_call(to, name, signature or None, arguments), timeout=wait))
