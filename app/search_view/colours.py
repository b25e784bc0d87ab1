"""One colour for one meaning. They are Okabe and Ito's, which colour-blind readers can tell apart, on light or dark."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QPalette, QPen
from PySide6.QtWidgets import QApplication

BLUE, ORANGE, GREEN, PINK = "#1f85c7", "#e69f00", "#009e73", "#cc79a7"
RED, SKY, YELLOW, GREY = "#d55e00", "#56b4e9", "#f0e442", "#8a8a8a"

WINNER, WAITING, MERGED, CARRIED, PRUNED, ESTIMATE, DIFFERENCE, POPPED = (
    QColor(name) for name in (BLUE, ORANGE, GREEN, PINK, RED, SKY, YELLOW, GREY)
)


def ink() -> QColor:
    return QApplication.palette().color(QPalette.ColorRole.Text)


def paper() -> QColor:
    return QApplication.palette().color(QPalette.ColorRole.Base)


def muted() -> QColor:
    return tint(ink(), 0.68)


def rule() -> QColor:
    return tint(ink(), 0.12)


def difference() -> QColor:
    """To write on."""
    return tint(DIFFERENCE, 0.5 if paper().lightness() > 128 else 0.24)


def tint(colour: QColor, strength: float) -> QColor:
    """Mixed with the paper, and so opaque."""
    pairs = zip(paper().getRgb()[:3], colour.getRgb()[:3], strict=True)  # type: ignore[index]
    return QColor(*(round(under + strength * (over - under)) for under, over in pairs))


def pen(colour: QColor, width: float = 1.0, style: Qt.PenStyle = Qt.PenStyle.SolidLine) -> QPen:
    return QPen(colour, width, style, Qt.PenCapStyle.RoundCap, Qt.PenJoinStyle.RoundJoin)
