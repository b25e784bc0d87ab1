"""Simple line plots for the other windows, in the search view's colours."""

from typing import Any

import numpy as np
from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QColor, QPalette

import pyqtgraph as pg  # isort: skip (after PySide6, so that it picks that binding)

from app.search_view.colours import BLUE, GREEN, GREY, ORANGE, PINK, RED, SKY
from recognizer.inspection import Curves
from recognizer.units import FRAME_RATE

__all__ = ["BLUE", "GREEN", "GREY", "ORANGE", "PINK", "RED", "SERIES", "SKY", "Canvas", "pg"]

SERIES = (BLUE, ORANGE, GREEN, PINK)

_AXIS_WIDTH = 58

pg.setConfigOptions(imageAxisOrder="row-major")


class Canvas(pg.GraphicsLayoutWidget):
    """Plots one above another, on one time axis, in the application's colours."""

    def __init__(self, name: str) -> None:
        self.plots: list[pg.PlotItem] = []
        super().__init__()
        self.setAccessibleName(name)
        self.ci.setSpacing(0)
        self.ci.setContentsMargins(2, 2, 10, 2)

    @property
    def ink(self) -> QColor:
        return self.palette().color(QPalette.ColorRole.Text)

    def add(self, title: str, unit: str, stretch: int = 2, across: str = "time (s)") -> pg.PlotItem:
        plot = self.addPlot(len(self.plots), 0, enableMenu=False)
        plot.heading, plot.unit, plot.across, plot.lines = title, unit, across, {}
        plot.hideButtons()
        plot.setMouseEnabled(y=False)
        plot.getAxis("left").setWidth(_AXIS_WIDTH)
        for side in "left", "bottom":
            plot.getAxis(side).enableAutoSIPrefix(False)
        plot.getViewBox().setAutoVisible(y=True)
        self.ci.layout.setRowStretchFactor(len(self.plots), stretch)
        if self.plots:
            plot.setXLink(self.plots[0])
            self.plots[-1].hideAxis("bottom")
        self.plots.append(plot)
        self._colour()
        return plot

    def draw(self, plot: pg.PlotItem, curves: Curves, rate: float = FRAME_RATE) -> None:
        """The legend is in the title, where it hides nothing. A name with "again" in it is dashed."""
        if list(curves) != list(plot.lines):
            for line in plot.lines.values():
                plot.removeItem(line)
            plot.lines = {name: plot.plot(pen=self._pen(n, name)) for n, name in enumerate(curves)}
            self._colour()
        for name, (times, values) in curves.items():
            plot.lines[name].setData(np.asarray(times) / rate, np.asarray(values))

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange and self.plots:
            self._colour()
        super().changeEvent(event)

    def _pen(self, number: int, name: str) -> Any:
        style = Qt.PenStyle.DashLine if "again" in name or "floor" in name else Qt.PenStyle.SolidLine
        return pg.mkPen(RED if "floor" in name else SERIES[number % len(SERIES)], style=style)

    def _colour(self) -> None:
        ink = self.ink.name()
        self.setBackground(self.palette().color(QPalette.ColorRole.Base))
        for plot in self.plots:
            legend = "".join(_key(name, line.opts["pen"]) for name, line in plot.lines.items())
            plot.setTitle(f"<b>{plot.heading}</b>{legend}", color=ink, size="8pt", justify="left")
            plot.titleLabel.setMaximumHeight(18)
            plot.titleLabel.updateMin = lambda: None  # or a long legend would set the least width of the window
            plot.titleLabel.setMinimumSize(0, 0)
            plot.layout.setRowFixedHeight(0, 20)
            for side, text in ("left", plot.unit), ("bottom", plot.across):
                axis = plot.getAxis(side)
                axis.setPen(GREY)
                axis.setTextPen(ink)
                axis.setLabel(text, color=ink, **{"font-size": "8pt"})


def _key(name: str, pen: Any) -> str:
    stroke = "━" if pen.style() == Qt.PenStyle.SolidLine else "╍"
    return f' &nbsp; <b style="color: {pen.color().name()}">{stroke}</b> {name}'
