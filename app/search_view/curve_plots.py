"""The plots of scores and counts against time."""

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF
from PySide6.QtGui import QPainter

from app.search_view import colours, marks
from app.search_view.axis import TimeAxis
from app.search_view.marks import STROKES, Mark, Shape
from app.search_view.plot import Key, Plot, Scene
from app.search_view.ruler import round_ticks
from recognizer.inspection import Curves, curves

_BETWEEN_TICKS = 24  # pixels, at the least
_MARKS = {  # by how a curve's name begins
    "winning path": marks.WINNER,
    "total": marks.WINNER,
    "estimate": Mark(Shape.DASHES, colours.ESTIMATE),
    "floor": Mark(Shape.DASHES, colours.PRUNED),
    "prunes": Mark(Shape.LINE, colours.PRUNED),
    "merges": Mark(Shape.LINE, colours.MERGED),
    "stack size": Mark(Shape.LINE, colours.WAITING),
    "expansions in": Mark(Shape.DOTS, colours.POPPED),
    "expansions": Mark(Shape.LINE, colours.POPPED),
    "backtrace": Mark(Shape.DOTS),
}


class CurvePlot(Plot):
    body_height, unit, widest = 112, "nats", "−000.0"

    def __init__(self, axis: TimeAxis) -> None:
        super().__init__(axis)
        self.curves: Curves = {}
        self._range = 0.0, 1.0

    def set_curves(self, found: Curves, sentence: str) -> None:
        self.curves, self.sentence = {name: curve for name, curve in found.items() if len(curve[0])}, sentence
        self.keys = [Key(_mark_for(name), name, self.widest) for name in self.curves]

    def values(self, frame: float) -> dict[str, str]:
        return {name: self.worded(self._nearest(name, frame)[1]) for name in self.curves}

    def worded(self, value: float) -> str:
        return f"{value:z.1f}".replace("-", "−")

    def heights(self, values: np.ndarray) -> np.ndarray:
        return values

    def ticks(self, low: float, high: float, most: float) -> dict[float, str]:
        return {tick: f"{tick:zg}".replace("-", "−") for tick in round_ticks(low, high, most)}

    def draw_still(self, painter: QPainter, body: QRectF) -> None:
        shown = {name: self._on_show(*curve) for name, curve in self.curves.items()}
        heights = np.concatenate([[], *(values for _, values in shown.values())])
        if not len(heights):
            return
        margin = max(0.08 * float(np.ptp(heights)), 0.2)
        self._range = heights.min() - margin, heights.max() + margin
        for tick, text in self.ticks(*self._range, body.height() / _BETWEEN_TICKS).items():
            y = round(float(self._y(tick, body)))
            painter.fillRect(QRectF(body.left(), y, body.width(), 1), colours.rule())
            if body.top() + 5 < y < body.bottom() - 2:
                self.write_beside(painter, y, text)
        for name, (times, values) in shown.items():
            shape, colour = _mark_for(name)
            points = map(QPointF, self.axis.x(times).tolist(), self._y(values, body).tolist())
            painter.setPen(
                colours.pen(colour or colours.ink(), 2.4 if colour is colours.WINNER else 1.5, STROKES[shape])
            )
            painter.drawPolyline(list(points))
        painter.setClipping(False)
        painter.translate(10, body.center().y())
        painter.rotate(-90)
        painter.setPen(colours.muted())
        self.write(painter, -self.letters.horizontalAdvance(self.unit) / 2, 0, self.unit)

    def draw_moving(self, painter: QPainter, body: QRectF) -> None:
        """A dot on each traced value that the legend gives."""
        for name in self.curves:
            time, value = self._nearest(name, self.axis.attended)
            painter.setPen(colours.pen(_mark_for(name).colour or colours.ink(), 6))
            x, y = self.axis.x(time), float(self._y(self.heights(np.array(value)), body))
            painter.drawLine(QLineF(x, y, x + 0.01, y))

    def _nearest(self, name: str, frame: float) -> tuple[float, float]:
        times, values = self.curves[name]
        place = np.abs(times - frame).argmin()
        return float(times[place]), float(values[place])

    def _on_show(self, times: np.ndarray, values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """With a point beyond each edge, and none of the scores that stand for "impossible"."""
        first, end = np.searchsorted(times, [self.axis.first, self.axis.first + self.axis.span])
        times, values = (each[max(0, first - 1) : end + 1] for each in (times, self.heights(values)))
        return times[np.abs(values) < 1e6], values[np.abs(values) < 1e6]

    def _y(self, heights: np.ndarray | float, body: QRectF) -> np.ndarray:
        low, high = self._range
        return np.float64(body.bottom()) - (np.asarray(heights) - low) / (high - low) * body.height()


class BoundPlot(CurvePlot):
    title = "Least upper bound"

    def prepare(self, scene: Scene) -> None:
        self.set_curves(
            curves.bound_curves(scene.tree.trace),
            "The best score so far and the floor of the beam under it, measured from the winner. "
            "Whatever sinks below the floor is pruned.",
        )


class HeuristicPlot(CurvePlot):
    title = "Heuristic score"

    def prepare(self, scene: Scene) -> None:
        self.set_curves(
            curves.heuristic_curves(scene.tree.trace),
            "What ranked the winner on the stack: its exact score so far plus an estimate of what lies ahead. "
            "Zero is each frame's best state.",
        )


class EstimatePlot(CurvePlot):
    title = "Cost of the rest"

    def prepare(self, scene: Scene) -> None:
        self.set_curves(
            curves.estimate_curves(scene.tree.trace),
            "What the heuristic expected of the frames ahead, and what they cost the winner (interpolated between "
            "its steps). The closer, the less work.",
        )


class StackPlot(CurvePlot):
    title, unit, widest = "Stack", "theories", "000,000"

    def prepare(self, scene: Scene) -> None:
        others = {
            f"expansions in {scene.name_of(run).lower()}": curves.effort_curves(run.trace.reports)["expansions"]
            for run in scene.runs
            if run is not scene.tree
        }
        self.count(scene.tree.trace.reports, others)

    def count(self, reports: np.ndarray, others: Curves) -> None:
        self.set_curves(
            curves.effort_curves(reports) | others,
            "The largest stack, and the work done, in each block. Both swell where the sound is in doubt.",
        )

    def worded(self, value: float) -> str:
        return f"{value:,.0f}"

    def heights(self, values: np.ndarray) -> np.ndarray:
        return np.log10(np.maximum(values, 1))

    def ticks(self, low: float, high: float, most: float) -> dict[float, str]:
        powers = range(max(0, int(np.ceil(low))), int(high) + 1)
        return {power: f"{10 ** (power % 3)}{' kMG'[power // 3 % 4]}".strip() for power in powers}


def _mark_for(name: str) -> Mark:
    return next((mark for opening, mark in _MARKS.items() if name.startswith(opening)), Mark(Shape.LINE))
