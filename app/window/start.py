"""Starts the Qt application."""

import os
import signal
import sys
from typing import NoReturn

from PySide6.QtCore import QMessageLogContext, QTimer, QtMsgType, qInstallMessageHandler
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QApplication

from app.console import complain
from recognizer.system import folders


def run(profile: str | None, search: str | None, no_display: str) -> NoReturn:
    def leave_if_fatal(kind: QtMsgType, context: QMessageLogContext, message: str) -> None:
        """Qt would abort, with advice to reinstall."""
        said.append(message)
        if kind == QtMsgType.QtFatalMsg:
            unreachable = any("connect to display" in each or "wl_display" in each for each in said)
            complain(
                no_display if unreachable else "Qt cannot use the display; docs/install.md lists the libraries it needs"
            )
            os._exit(1)

    said: list[str] = []
    qInstallMessageHandler(leave_if_fatal)
    application = QApplication(sys.argv[:1])
    qInstallMessageHandler(None)
    application.setApplicationName("Starling")
    application.setDesktopFileName("starling")
    application.setWindowIcon(QIcon(str(folders.RESOURCES / "starling.svg")))

    from app.window.main import MainWindow
    from recognizer.profiles import Profile, keep_dictation, worth_retraining

    if profile:
        Profile.open(profile)
    window = MainWindow(keep_dictation, worth_retraining)
    window.show()
    window.start(**{name: value for name, value in (("profile", profile), ("search", search)) if value is not None})
    for number in signal.SIGINT, signal.SIGTERM:
        signal.signal(number, lambda *_: application.exit())
    # Python handles a signal only when it next runs.
    waker = QTimer(application)
    waker.timeout.connect(lambda: None)
    waker.start(500)
    status = application.exec()
    window.shut_down()
    os._exit(status)  # all is saved; tearing down Qt under threads that still run could crash
