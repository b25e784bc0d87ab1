"""Light and dark colours for the widgets."""

from PySide6.QtGui import QColor, QPalette
from PySide6.QtWidgets import QApplication


def apply_theme(dark: bool) -> None:
    palette = QPalette()  # which leaves every colour to the system
    if dark:
        palette = QPalette(QColor("#3a3d42"), QColor("#2b2d31"))
        palette.setColor(QPalette.ColorRole.Base, QColor("#1e1f22"))
        palette.setColor(QPalette.ColorRole.Highlight, QColor("#0072b2"))
        palette.setColor(QPalette.ColorRole.PlaceholderText, QColor("#9a9a9a"))
    else:
        palette.setResolveMask(0)
    QApplication.setPalette(palette)
