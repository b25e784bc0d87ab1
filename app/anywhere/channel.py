"""How `starling toggle` reaches the window: a local socket that only this user can open."""

import hashlib
import sys
from collections.abc import Callable

import platformdirs
from PySide6.QtCore import QCoreApplication, QObject
from PySide6.QtNetwork import QLocalServer, QLocalSocket

from recognizer import StarlingError
from recognizer.system import folders, make_private_folder

_WAIT_MILLISECONDS = 1000
_LONGEST_ADDRESS = 100  # bytes


def _address() -> str:
    name = "starling-" + hashlib.sha256(bytes(folders.home().resolve())).hexdigest()[:12]
    if sys.platform == "win32":
        return name
    beside = folders.home().resolve() / "toggle"
    path = beside if len(bytes(beside)) < _LONGEST_ADDRESS else platformdirs.user_runtime_path() / name
    make_private_folder(path.parent)
    return str(path)


def _knock(word: bytes) -> bool:
    socket = QLocalSocket()
    socket.connectToServer(_address())
    if answered := socket.waitForConnected(_WAIT_MILLISECONDS):
        socket.write(word)
        socket.waitForBytesWritten(_WAIT_MILLISECONDS)
    return answered


def send_toggle() -> None:
    _application = QCoreApplication.instance() or QCoreApplication()
    if not _knock(b"t"):
        raise StarlingError("Starling's window is not open; start it with `starling`")


def serve_toggles(parent: QObject, toggle: Callable[[], None]) -> QLocalServer | None:
    """None if another window already answers."""
    if _knock(b""):
        return None
    QLocalServer.removeServer(_address())  # left by a crash
    server = QLocalServer(parent)
    server.setSocketOptions(QLocalServer.SocketOption.UserAccessOption)

    def answer() -> None:
        socket = server.nextPendingConnection()
        if socket.bytesAvailable() or socket.waitForReadyRead(_WAIT_MILLISECONDS):
            toggle()
        socket.deleteLater()

    server.newConnection.connect(answer)
    if not server.listen(_address()):
        raise StarlingError(f"`starling toggle` will not work: {server.errorString()}")
    return server
