"""A small sign that Starling is typing for you. It never takes the focus."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel, QWidget

from app.widgets import LevelMeter, row

_WIDTH = 460


class Indicator(QWidget):
    def __init__(self) -> None:
        kinds = Qt.WindowType
        super().__init__(
            None,
            kinds.ToolTip
            | kinds.WindowStaysOnTopHint
            | kinds.WindowDoesNotAcceptFocus
            | kinds.WindowTransparentForInput,
        )
        self.setAttribute(Qt.WidgetAttribute.WA_ShowWithoutActivating)
        self.setAccessibleName("Starling is listening")
        self.meter, self._label = LevelMeter(), QLabel()
        self._label.setTextFormat(Qt.TextFormat.PlainText)
        self.setLayout(row(self.meter, self._label))
        self.setFixedSize(_WIDTH, self.fontMetrics().height() + 24)

    def say(self, text: str) -> None:
        self._label.setText(self.fontMetrics().elidedText(text, Qt.TextElideMode.ElideLeft, _WIDTH - 150))
        area = self.screen().availableGeometry()
        self.move(area.center().x() - _WIDTH // 2, area.bottom() - 2 * self.height())
        self.show()
