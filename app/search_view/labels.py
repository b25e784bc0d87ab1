"""Places a row of labels so that none touches another."""

from collections.abc import Sequence

import numpy as np

_GAP, _FURTHEST = 5.0, 26.0  # pixels: between two labels, and from a label to what it names


def spread(centres: Sequence[float], widths: Sequence[float], low: float, high: float) -> dict[int, float]:
    """The left edge of each label that there is room for, as near to its centre as the others allow."""
    kept = [n for n, centre in enumerate(centres) if low <= centre <= high]
    while kept:
        sizes = np.array([widths[n] for n in kept])
        wanted, before = np.array([centres[n] for n in kept]) - sizes / 2, np.cumsum(sizes + _GAP) - sizes - _GAP
        slack = high - before[-1] - sizes[-1]
        lefts = _rising(wanted - before).clip(low, max(low, slack)) + before
        shifts = np.abs(lefts - wanted) - np.maximum(_FURTHEST, sizes / 2)
        if slack >= low and shifts.max() <= 0:
            return dict(zip(kept, lefts.tolist(), strict=True))
        overlaps = np.pad(np.maximum(0, wanted[:-1] + sizes[:-1] + _GAP - wanted[1:]), 1)
        del kept[int((overlaps[:-1] + overlaps[1:]).argmax())]  # the most crowded
    return {}


def _rising(values: np.ndarray) -> np.ndarray:
    """The nearest sequence that never falls, by pooling adjacent violators."""
    pools: list[tuple[float, int]] = []
    for value in values.tolist():
        total, count = value, 1
        while pools and pools[-1][0] / pools[-1][1] > total / count:
            earlier, number = pools.pop()
            total, count = total + earlier, count + number
        pools.append((total, count))
    return np.repeat([total / count for total, count in pools], [count for _, count in pools])
