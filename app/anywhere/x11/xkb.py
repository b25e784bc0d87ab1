"""The three requests of the X Keyboard Extension that typing needs, which python-xlib lacks."""

import contextlib
from collections.abc import Iterator

from Xlib import X
from Xlib.display import Display
from Xlib.protocol import rq

EXTENSION = "XKEYBOARD"

_CORE_KEYBOARD = 0x100


def _request(number: int, *fields: rq.Field) -> rq.Struct:
    return rq.Struct(rq.Card8("opcode"), rq.Opcode(number), rq.RequestLength(), *fields)


def _reply(*fields: rq.Field) -> rq.Struct:
    return rq.Struct(rq.ReplyCode(), rq.Pad(1), rq.Card16("sequence_number"), rq.ReplyLength(), *fields)


class _UseExtension(rq.ReplyRequest):
    _request = _request(0, rq.Card16("major"), rq.Card16("minor"))
    _reply = _reply(rq.Pad(24))


class _GetState(rq.ReplyRequest):
    _request = _request(4, rq.Card16("device"), rq.Pad(2))
    _reply = _reply(rq.Pad(3), rq.Card8("locked_modifiers"), rq.Pad(1), rq.Card8("locked_group"), rq.Pad(18))


class _LatchLockState(rq.Request):
    _request = _request(
        5, rq.Card16("device"), rq.Card8("affect"), rq.Card8("modifiers"), rq.Bool("lock_group"), rq.Card8("group"),
        rq.Pad(6),
    )  # fmt: skip


class Locks:
    """Caps Lock, and the group: which of the user's layouts is in force."""

    def __init__(self, display: Display) -> None:
        self._to = {"display": display.display, "opcode": display.query_extension(EXTENSION).major_opcode}
        _UseExtension(**self._to, major=1, minor=0)

    @property
    def group(self) -> int:
        return _GetState(**self._to, device=_CORE_KEYBOARD).locked_group

    @contextlib.contextmanager
    def plain(self, group: int) -> Iterator[None]:
        """That group, without Caps Lock, for a while."""
        found = _GetState(**self._to, device=_CORE_KEYBOARD)
        caps = found.locked_modifiers & X.LockMask
        lock = {**self._to, "device": _CORE_KEYBOARD, "affect": caps, "lock_group": group != found.locked_group}
        _LatchLockState(**lock, modifiers=0, group=group)
        try:
            yield
        finally:
            _LatchLockState(**lock, modifiers=caps, group=found.locked_group)
