"""Makes the pictures in docs/search-view.md, from the shipped sample: `python -m tests.benchmarks.search_picture docs`.

It also prints how fast the view redraws while it plays.
"""

import os
import sys
import time
from pathlib import Path

from tests.benchmarks.support import fresh_home
from tests.support.desktop import x_display

PLAYED = 4  # seconds


def main(folder):
    from PySide6.QtCore import QEventLoop, QTimer
    from PySide6.QtGui import QImage
    from PySide6.QtWidgets import QApplication

    from app.dictation import Dictation
    from app.search_view.view import SearchView
    from app.window.theme import apply_theme
    from app.workspace import Workspace

    def spin(seconds):
        QTimer.singleShot(round(1000 * seconds), (loop := QEventLoop()).quit)
        loop.exec()

    def settle():
        while view.worker.waiting:
            spin(0.1)
        spin(0.3)

    def save(name):
        settle()
        picture = view.grab().toImage().convertToFormat(QImage.Format.Format_RGB888)
        picture.save(str(folder / name), quality=0)

    _application, workspace = QApplication(), Workspace()
    workspace.start()
    apply_theme(False)
    view = SearchView(workspace, dictation := Dictation(workspace, workspace))
    dictation.play = lambda samples: None
    view.resize(950, 738)
    view.show()
    save("search-tree.png")

    redraws, began = [], time.thread_time()
    view.timeline.axis.pointed.connect(lambda: redraws.append(1))
    view.player.seek(0)
    view.player.start()
    spin(PLAYED)
    view.player.pause()
    cost = 1000 * (time.thread_time() - began) / len(redraws)
    print(f"{len(redraws) / PLAYED:.0f} redraws a second, {cost:.0f} ms each")

    apply_theme(True)
    for action in view.plots_menu.actions()[: len(view.timeline.plots)]:
        action.setChecked(action.text() in ("Lattice", "Second pass", "Sound"))
    view.resize(950, 720)
    view.show_details(view.choices)
    view.player.seek(0)
    view.choices.table.selectRow(0)
    save("search-passes.png")


if __name__ == "__main__":
    with x_display() as os.environ["DISPLAY"], fresh_home():
        main(Path(sys.argv[1]))
    sys.stdout.flush()
    os._exit(0)
