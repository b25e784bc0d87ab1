"""The product's colours, in light and dark. Each has one meaning; the hues are Okabe and Ito's."""

from typing import NamedTuple

from PySide6.QtGui import QGuiApplication, QPalette


class Colours(NamedTuple):
    window: str
    base: str  # behind text and plots
    raised: str  # behind what is under the pointer, and alternate rows
    line: str
    text: str
    quiet: str  # text of less importance
    accent: str
    on_accent: str
    good: str
    warning: str
    bad: str
    asleep: str
    accent_wash: str
    good_wash: str
    warning_wash: str


LIGHT = Colours(
    window="#f3f5f8", base="#ffffff", raised="#e9edf2", line="#cdd4dd", text="#1b2430", quiet="#5f6b7a",
    accent="#0072b2", on_accent="#ffffff", good="#007f5c", warning="#a86a00", bad="#c24e00", asleep="#9c4f82",
    accent_wash="#e1eff9", good_wash="#dff3ea", warning_wash="#fcefd0",
)  # fmt: skip
DARK = Colours(
    window="#20242b", base="#16191e", raised="#2c323b", line="#434b57", text="#e7ebf0", quiet="#9aa5b3",
    accent="#56b4e9", on_accent="#0d1b26", good="#3cc79b", warning="#e69f00", bad="#f5884a", asleep="#cc79a7",
    accent_wash="#1b3547", good_wash="#173a30", warning_wash="#43350f",
)  # fmt: skip


def colours() -> Colours:
    """Those in use."""
    return DARK if QGuiApplication.palette().color(QPalette.ColorRole.Base).lightness() < 128 else LIGHT
