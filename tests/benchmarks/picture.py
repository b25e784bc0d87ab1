"""Makes the README's picture: `python -m tests.benchmarks.picture docs/search-view.png`."""

import os
import sys
import time

import soundfile

from tests.benchmarks.support import fresh_home, joined, recordings
from tests.support.desktop import x_display


def main(output, folder):
    from PySide6.QtTest import QTest
    from PySide6.QtWidgets import QApplication

    from app.settings import save_settings
    from app.window.main import MainWindow

    def wait(done):
        while not done():
            QApplication.processEvents()
            time.sleep(0.05)  # which, unlike Qt's waits, lets the decoder's thread run

    _application = QApplication()
    save_settings(hotkey="")
    soundfile.write(folder / "note.wav", joined(recordings("cv-crowd", kind="everyday")[1:9]), 16_000)
    window = MainWindow()
    window.show()
    window.start()
    window.search_dock.toggleViewAction().trigger()
    window.resize(1440, 1000)
    window.open_recording(folder / "note.wav")
    wait(lambda: window.editor.toPlainText() and not window.dictation.busy)
    view = window.search_view
    view.utterances.setCurrentIndex(1)
    wait(lambda: view.trace and not view.worker.waiting)
    view.tabs.setCurrentWidget(view.choices)
    window.banner.hide()  # there is no microphone
    QTest.qWait(500)
    window.grab().save(output)


if __name__ == "__main__":
    with x_display() as os.environ["DISPLAY"], fresh_home() as home:
        main(sys.argv[1], home)
    os._exit(0)
