"""A trace's scores as curves against time. Raw scores climb too steeply to compare, so each is a difference."""

import numpy as np

from recognizer.acoustic.topology import SHORTEST_PHONE
from recognizer.inspection.trace import Trace
from recognizer.search.options import Bound, Smearing
from recognizer.search.records import Fate
from recognizer.units import Floats, Frames

Curves = dict[str, tuple[np.ndarray, Floats]]  # by name: frames, and values in nats

_FIRST_PHONES: Frames = 6


def bound_curves(trace: Trace) -> Curves:
    """The bound that the search pruned against and the floor of its beam, measured from the winning path."""
    path = trace.steps[trace.path]
    if not len(path):
        return {}
    if trace.search == "astar":
        carried = path[path["fate"] == Fate.CARRIED]
        reports = trace.reports[np.searchsorted(trace.reports["end"], carried["stack"], "right")]
        times, pruning = reports["end"], reports["best_score"] - carried["priority"]
        curves = {"best theory": pruning}
    else:
        times = np.arange(trace.bounds.shape[1])
        winning = _aligned_at(trace, times) + _language_at(trace, times)
        curves = {bound.name.lower(): trace.bounds[bound] - winning for bound in Bound}
        pruning = curves[Bound(trace.options.bound).name.lower()]
    # The start-synchronous search records the winner's score only at the ends of words.
    zero = "winning path" if trace.search == "astar" else "winning path (an estimate inside words)"
    curves |= {zero: np.zeros(len(times)), "floor of the beam": pruning - trace.options.beam}
    return {name: (times, values) for name, values in curves.items()}


def heuristic_curves(trace: Trace) -> Curves:
    """Along the winning path, measured from the best that any state did in each frame."""
    if not len(trace.path):
        return {}
    times, _, exact, total = _along_the_path(trace)
    return {"exact part": (times, exact), "estimate": (times, total - exact), "total": (times, total)}


def estimate_curves(trace: Trace) -> Curves:
    """What the heuristic expected the frames up to its horizon to cost, and what they did cost the winner."""
    if not len(trace.path):
        return {}
    times, horizons, exact, total = _along_the_path(trace)
    return {"estimate": (times, total - exact), "real": (times, _exact_at(trace, horizons) - exact)}


def effort_curves(reports: np.ndarray) -> Curves:
    """Counts for each block."""
    return {
        name.replace("_", " "): (reports["end"], reports[name])
        for name in ("stack_size", "expansions", "merges", "prunes")
    }


def _along_the_path(trace: Trace) -> tuple[np.ndarray, np.ndarray, Floats, Floats]:
    path, options = trace.steps[trace.path], trace.options
    horizons = path["stack"] + (options.block + options.look_ahead if trace.search == "astar" else SHORTEST_PHONE)
    exact = path["acoustic"] + path["language"] - trace.ceiling_at(path["time"])
    return np.maximum.accumulate(path["time"]), horizons, exact, path["priority"] - trace.ceiling_at(horizons)


def _aligned_at(trace: Trace, frames: np.ndarray) -> Floats:
    """The winner's acoustic score, which this search records only at the ends of words. An alignment fills it in."""
    ends, scores = np.append(0, trace.phones["end"]), np.append(0, np.cumsum(trace.phones["score"]))
    path = trace.steps[trace.path]
    inside, known = (
        np.interp(times, ends, scores - trace.ceiling_at(ends)) + trace.ceiling_at(times)
        for times in (frames, path["time"])
    )
    return inside + np.interp(frames, path["time"], path["acoustic"] - known)


def _language_at(trace: Trace, frames: np.ndarray) -> Floats:
    """An estimate. Smearing charges most of a word's language score in its first phones; else it is due at its end."""
    path = trace.steps[trace.path]
    begins, ends = path["time"][:-1], path["time"][1:]
    unsmeared = trace.options.smearing == Smearing.NONE
    begins, paid = (ends - 1, ends) if unsmeared else (begins, np.minimum(begins + _FIRST_PHONES, ends))
    knots = (
        np.column_stack([begins, paid]).ravel(),
        np.column_stack([path["language"][:-1], path["language"][1:]]).ravel(),
    )
    return np.interp(frames, *knots) if len(begins) else np.zeros(len(frames))


def _exact_at(trace: Trace, frames: np.ndarray) -> Floats:
    times, _, exact, _ = _along_the_path(trace)
    return np.interp(frames, times, exact)
