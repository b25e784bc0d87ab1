"""Another program's window, which takes the focus and keeps a copy of its text in the file given."""

import sys
from pathlib import Path

from PySide6.QtWidgets import QApplication, QPlainTextEdit

if __name__ == "__main__":
    application, editor = QApplication(), QPlainTextEdit()
    editor.textChanged.connect(lambda: Path(sys.argv[1]).write_text(editor.toPlainText(), "utf-8"))
    editor.show()
    application.processEvents()
    print(int(editor.winId()), flush=True)
    application.exec()
