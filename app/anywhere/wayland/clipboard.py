"""The clipboard through wl-clipboard. On Wayland, Qt can set it only while focused, and does not say when it fails."""

import contextlib
import subprocess
from collections.abc import Callable

from app.worker import Worker
from recognizer.units import Seconds

_TEXT = "text/plain;charset=utf-8"
_WAIT: Seconds = 3.0
_FAILURES = (OSError, subprocess.SubprocessError)


class WaylandClipboard:
    """As BorrowedClipboard, but only one form of the earlier contents is kept, since wl-copy offers one."""

    def __init__(self, worker: Worker) -> None:
        self._worker = worker  # the GUI thread must stay free, in case it has to hand over the earlier contents
        self._earlier: tuple[str, bytes] | None = None  # its kind and its data
        self._ours: bytes | None = None

    def put(self, text: str, done: Callable[[bool], object]) -> None:
        self._worker.run(lambda: self._put(text.encode()), done)

    def give_back(self) -> None:
        self._worker.run(self._give_back)

    def _put(self, text: bytes) -> bool:
        with contextlib.suppress(*_FAILURES):
            if not self._is_borrowed():
                kinds = _paste("--list-types").decode(errors="replace").splitlines()
                kind = next((each for each in (_TEXT, "image/png", *kinds) if each in kinds), None)
                self._earlier = (kind, _paste("--type", kind)) if kind else None
            _copy(text, "--type", _TEXT)
            self._ours = text
            return self._is_borrowed()
        return False

    def _give_back(self) -> None:
        with contextlib.suppress(*_FAILURES):
            if self._is_borrowed():
                kind, data = self._earlier or ("", b"")
                _copy(data, *(("--type", kind) if kind else ("--clear",)))
        self._ours = self._earlier = None

    def _is_borrowed(self) -> bool:
        return self._ours is not None and _paste("--type", _TEXT) == self._ours


def _paste(*options: str) -> bytes:
    return subprocess.run(["wl-paste", "--no-newline", *options], capture_output=True, timeout=_WAIT).stdout


def _copy(data: bytes, *options: str) -> None:
    """wl-copy stays behind to serve the clipboard, and would hold a pipe open."""
    nowhere = subprocess.DEVNULL
    subprocess.run(["wl-copy", *options], input=data, stdout=nowhere, stderr=nowhere, timeout=_WAIT, check=True)
