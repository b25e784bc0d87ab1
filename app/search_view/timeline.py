"""The search view's plots, on one linked time axis."""

from typing import Any

import numpy as np
from PySide6.QtCore import QRectF, Qt, Signal
from PySide6.QtGui import QColor

from app.search_view.plotting import GREEN, GREY, ORANGE, RED, SKY, Canvas, pg, upright_lines
from recognizer.inspection import Trace, Verdict, curves
from recognizer.language import PHONE_COUNT, PHONES
from recognizer.signal import BANDS
from recognizer.text import COMMAND
from recognizer.units import FRAME_RATE, Floats, Frames

_FREQUENCY_TICKS = [(4.5, "0.3"), (13.2, "1"), (26, "3"), (39, "7")]  # band, and kHz
_PHONE_LABELS_WITHIN = 3.0  # seconds on show; over a longer span they would overlap


class Timeline(Canvas):
    moved = Signal(int)  # the cursor, to a frame
    sound_clicked = Signal(int)

    def __init__(self) -> None:
        super().__init__("Plots of the search")
        self._words = self.add("Words: heard, decoded again (orange), really said (green)", "", 2)
        self._sound = self.add("Spectrogram, with words, phones, block edges (top) and look-ahead (shaded)", "kHz", 4)
        self._bounds = self.add("Least upper bound, from the winning path", "nats", 4)
        self._heuristic = self.add("Heuristic score, from each frame's best state", "nats", 3)
        self._estimate = self.add("Cost of the rest, to the horizon", "nats", 3)
        self._effort = self.add("Effort in each block", "theories", 3)
        self._phones = self.add("Phone posteriors (pink: deactivated)", "phone", 5)
        self.setMinimumHeight(640)
        self._effort.setLogMode(y=True)
        self._effort.getAxis("left").setTicks([[(n, f"{10**n}") for n in range(0, 7, 2)]])
        self._words.setYRange(-0.5, 3, 0)
        self._words.getAxis("left").setTicks([[]])
        self._sound.setYRange(0, BANDS, 0)
        self._sound.getAxis("left").setTicks([_FREQUENCY_TICKS])
        self._phones.setYRange(0, PHONE_COUNT, 0)
        self._phones.getAxis("left").setTicks([[(n + 0.5, name) for n, name in enumerate(PHONES)][::6]])
        self._spectrogram, self._posteriors = pg.ImageItem(colorMap="cividis"), pg.ImageItem()
        self._look_ahead = pg.LinearRegionItem(movable=False, brush=(255, 255, 255, 60), pen=pg.mkPen(None))
        self._sound.addItem(self._spectrogram)
        self._sound.addItem(self._look_ahead, ignoreBounds=True)
        self._phones.addItem(self._posteriors)
        self._cursors = [pg.InfiniteLine(pen=RED) for _ in self.plots]
        for plot, cursor in zip(self.plots, self._cursors, strict=True):
            plot.addItem(cursor, ignoreBounds=True)
        self._marks: list[tuple[pg.PlotItem, Any]] = []
        self._phone_labels: list[pg.TextItem] = []
        self._trace: Trace | None = None
        self._frame: Frames = 0
        self.scene().sigMouseClicked.connect(self._clicked)
        self._sound.sigXRangeChanged.connect(self._label_phones)

    def show_live(self, frames: Floats, reports: np.ndarray) -> None:
        if self._trace:
            self._clear()
        self._show_sound(frames, 4 * FRAME_RATE * (1 + len(frames) // (4 * FRAME_RATE)))
        self._show_effort(curves.effort_curves(reports))
        self._look_ahead.setRegion((reports["end"].max(initial=0) / FRAME_RATE, len(frames) / FRAME_RATE))

    def show_trace(self, trace: Trace, again: Trace | None = None, verdict: Verdict | None = None) -> None:
        """The plots are of `again` if there is one, with the first trace's words and effort beside it."""
        if not self._trace or self._trace.frames is not trace.frames:
            self._frame = len(trace.frames) // 2
        self._clear()
        shown = self._trace = again or trace
        self._show_sound(shown.frames, len(shown.frames))
        for height, each, colour in (2, trace, self.ink), (1, again, QColor(ORANGE)):
            if each:
                self._write(
                    [(each.names[entry], start, end) for entry, start, end, _ in each.words.tolist()], height, colour
                )
        edges = np.unique([shown.words["start"], shown.words["end"]])
        self._mark(self._sound, upright_lines(edges, 0, BANDS, pg.mkPen("w")))
        self._mark(self._sound, upright_lines(shown.phones["start"], 0, 7, pg.mkPen("w")))
        self._mark(self._sound, upright_lines(shown.reports["end"], BANDS - 4, BANDS, pg.mkPen(SKY)))
        self.draw(self._bounds, curves.bound_curves(shown))
        self.draw(self._heuristic, curves.heuristic_curves(shown))
        self.draw(self._estimate, curves.estimate_curves(shown))
        second = {"expansions, again": curves.effort_curves(again.reports)["expansions"]} if again else {}
        self._show_effort(curves.effort_curves(trace.reports) | second)
        self._show_posteriors(shown)
        if verdict:
            self._show_verdict(verdict)
        self.move_cursor(verdict.span[0] if verdict and verdict.span else self._frame)

    def move_cursor(self, frame: Frames) -> None:
        if trace := self._trace:
            self._frame = frame = int(np.clip(frame, 0, len(trace.frames) - 1))
            for cursor in self._cursors:
                cursor.setValue(frame / FRAME_RATE)
            options, end = (
                trace.options,
                trace.reports["end"][trace.reports["end"] > frame].min(initial=len(trace.frames)),
            )
            span = (end, end + options.look_ahead) if trace.search == "astar" else (frame, frame + options.longest_word)
            self._look_ahead.setRegion(np.divide(span, FRAME_RATE))
            self.moved.emit(frame)

    def keyPressEvent(self, event: Any) -> None:
        steps, zooms = ({Qt.Key.Key_Left: -2, Qt.Key.Key_Right: 2}, {Qt.Key.Key_Plus: 0.7, Qt.Key.Key_Minus: 1 / 0.7})
        if event.key() in steps:
            self.move_cursor(self._frame + steps[event.key()])
        elif event.key() in zooms:
            self._words.getViewBox().scaleBy(x=zooms[event.key()], center=(self._frame / FRAME_RATE, 0))
        elif event.key() == Qt.Key.Key_Space:
            self.sound_clicked.emit(self._frame)
        else:
            event.ignore()

    def _clear(self) -> None:
        for plot, item in self._marks:
            plot.removeItem(item)
        self._marks, self._phone_labels, self._trace = [], [], None
        self._posteriors.clear()
        for plot in self._bounds, self._heuristic, self._estimate:
            self.draw(plot, {})

    def _mark(self, plot: pg.PlotItem, item: Any) -> Any:
        plot.addItem(item, ignoreBounds=True)
        self._marks.append((plot, item))
        return item

    def _show_sound(self, frames: Floats, width: Frames) -> None:
        self._spectrogram.setImage(
            frames.reshape(-1, BANDS).T, levels=(-8, 5), rect=QRectF(0, 0, len(frames) / FRAME_RATE, BANDS)
        )
        self._words.setXRange(0, width / FRAME_RATE, 0)

    def _show_effort(self, counts: curves.Curves) -> None:
        self.draw(self._effort, {name: (times, np.maximum(values, 1)) for name, (times, values) in counts.items()})

    def _show_posteriors(self, trace: Trace) -> None:
        colours = np.empty((PHONE_COUNT, len(trace.posteriors), 4), np.uint8)
        colours[:, :, :3] = self.ink.red(), self.ink.green(), self.ink.blue()
        colours[:, :, 3] = 255 * np.sqrt(trace.posteriors.T.clip(0, 1))
        colours[trace.options.deactivation > trace.posteriors.T] = (204, 121, 167, 55)
        self._posteriors.setImage(
            colours, levels=(0, 255), rect=QRectF(0, 0, len(trace.frames) / FRAME_RATE, PHONE_COUNT)
        )

    def _write(self, words: list[tuple[str, Frames, Frames]], height: float, colour: QColor) -> None:
        for name, start, end in words:
            label = self._mark(self._words, pg.TextItem(name.removeprefix(COMMAND), colour, anchor=(0.5, 0.5)))
            font = self.font()
            font.setPointSize(8)
            label.setFont(font)
            label.setPos((start + end) / 2 / FRAME_RATE, height + 0.25)
        edges = np.unique([word[1:] for word in words])
        self._mark(self._words, upright_lines(edges, height - 0.25, height + 0.1, pg.mkPen(GREY)))

    def _label_phones(self) -> None:
        start, end = self._sound.viewRange()[0]
        close = end - start < _PHONE_LABELS_WITHIN
        if close and self._trace and not self._phone_labels:
            for phone in self._trace.phones:
                self._phone_labels.append(
                    self._mark(self._sound, pg.TextItem(PHONES[phone["phone"]], "w", anchor=(0.5, 1)))
                )
                self._phone_labels[-1].setPos((phone["start"] + phone["end"]) / 2 / FRAME_RATE, 0)
        for label in self._phone_labels:
            label.setVisible(close)

    def _show_verdict(self, verdict: Verdict) -> None:
        self._write([(word.name, word.start, word.end) for word in verdict.aligned], 0, QColor(GREEN))
        if verdict.span:
            for plot in self._words, self._bounds, self._heuristic, self._estimate, self._phones:
                span = np.divide(verdict.span, FRAME_RATE)
                self._mark(plot, pg.LinearRegionItem(span, movable=False, brush=(0, 158, 115, 40), pen=GREEN))

    def _clicked(self, event: Any) -> None:
        self.move_cursor(round(self._sound.getViewBox().mapSceneToView(event.scenePos()).x() * FRAME_RATE))
        if self._sound.sceneBoundingRect().contains(event.scenePos()):
            self.sound_clicked.emit(self._frame)
