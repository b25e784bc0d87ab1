"""The lattice: a bar for each word that was considered, the likeliest on top."""

from collections import defaultdict

import numpy as np

from app.search_view.plotting import Canvas, pg
from recognizer.inspection import Trace
from recognizer.units import FRAME_RATE

_LANES = 7
_SAME_PLACE = 3  # frames; arcs of one word whose edges are this close are drawn as one


class LatticePlot(Canvas):
    def __init__(self) -> None:
        super().__init__("Word lattice")
        self.plot = self.add("The lattice's likeliest arcs; the stronger the colour, the higher the posterior", "")
        self.plot.setYRange(0.5 - _LANES, 0.5, 0)
        self.plot.getAxis("left").setTicks([[]])

    def show_trace(self, trace: Trace) -> None:
        self.plot.clear()
        shares: dict[tuple[str, int, int], float] = defaultdict(float)
        for entry, start, end, share in np.sort(trace.arcs, order="share")[::-1].tolist():
            if name := trace.names[entry]:
                near = (
                    key
                    for key in shares
                    if key[0] == name and abs(key[1] - start) + abs(key[2] - end) <= 2 * _SAME_PLACE
                )
                shares[next(near, (name, start, end))] += share
        taken, font = np.zeros((_LANES, len(trace.frames) + 1), bool), self.font()
        font.setPointSize(8)
        for (name, start, end), share in sorted(shares.items(), key=lambda item: -item[1]):
            for lane in np.flatnonzero(~taken[:, start + 1 : end].any(axis=1))[:1].tolist():
                taken[lane, start + 1 : end] = True
                brush = (86, 180, 233, round(25 + 170 * min(1, share)))
                self.plot.addItem(
                    pg.BarGraphItem(x0=[start / FRAME_RATE], x1=[end / FRAME_RATE], y=[-lane], height=0.85, brush=brush)
                )
                self.plot.addItem(label := pg.TextItem(name, self.ink, anchor=(0.5, 0.5)))
                label.setFont(font)
                label.setPos((start + end) / 2 / FRAME_RATE, -lane)
