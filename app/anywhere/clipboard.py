"""The last resort when nothing can type: the clipboard, whose earlier contents can be had back."""

from collections.abc import Callable

from PySide6.QtCore import QMimeData
from PySide6.QtGui import QGuiApplication


class BorrowedClipboard:
    def __init__(self) -> None:
        self._earlier: QMimeData | None = None
        self._ours: str | None = None

    @property
    def borrowed(self) -> bool:
        return self._earlier is not None and QGuiApplication.clipboard().text() == self._ours

    def put(self, text: str, done: Callable[[bool], object]) -> None:
        """`done` is told whether the clipboard really holds it."""
        clipboard = QGuiApplication.clipboard()
        if not self.borrowed:
            self._earlier, contents = QMimeData(), clipboard.mimeData()
            for kind in contents.formats() if contents else ():
                self._earlier.setData(kind, contents.data(kind))
            if contents and contents.hasImage():
                self._earlier.setImageData(clipboard.image())
        clipboard.setText(text)
        self._ours = text
        done(self.borrowed)

    def give_back(self) -> None:
        """Does nothing if the user has copied something else since."""
        if self.borrowed and self._earlier:
            QGuiApplication.clipboard().setMimeData(self._earlier)
        self._earlier = None
