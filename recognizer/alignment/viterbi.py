"""Aligns frames with a script graph through a sliding window (Boulianne 1994, sections 2 and 3).

Each window is searched by the block Viterbi algorithm, a phone at a time. The best path at the end
of the look-ahead is traced back, and its one ancestor near the window's end starts the next window.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from recognizer.acoustic.topology import LONGEST_PHONE, SHORTEST_PHONE, Tying, duration_limits
from recognizer.alignment.script_graph import ScriptGraph
from recognizer.system.kernels import kernel, step
from recognizer.units import IMPOSSIBLE, LOG_ZERO, Floats, Frames, Ints, Nats

# Gives [frame, state] for the frames from `start` up to `end` and the listed tied states.
StateScores = Callable[[Frames, Frames, Ints], Floats]

# One phone of an alignment. Its second state begins at `middle`; `end` is the next phone's `start`.
SEGMENT = np.dtype(
    [(name, np.int32) for name in ("node", "left", "phone", "right", "start", "middle", "end")]
    + [("score", np.float32)]
)
Segments = np.ndarray


class AlignmentOptions(NamedTuple):
    window: Frames = 150  # the paper's L
    look_ahead: Frames = 50  # B
    slack: Frames = 25  # delta: how far a boundary may move from one iteration to the next
    beam: Nats = 60.0


SLIDING = AlignmentOptions()
ONE_WINDOW = AlignmentOptions(window=10**6, beam=150.0)


class NodeTimes(NamedTuple):
    """When each node may be visited."""

    earliest: Ints
    latest: Ints


def align(
    graph: ScriptGraph,
    tying: Tying,
    scores: StateScores,
    length: Frames,
    options: AlignmentOptions = SLIDING,
    previous: Segments | None = None,
) -> Segments | None:
    """The phones of the best path through the whole graph, or None if no path is found.

    An earlier alignment of the same frames, `previous`, makes the search semi-relaxed and cheaper.
    """
    times = None if previous is None else assign_node_times(graph, previous, options.slack)
    pieces: list[Segments] = []
    now, survivors = 0, graph.starts
    while True:
        end = min(now + options.window + options.look_ahead, length)
        path = search_window(graph, tying, scores, survivors, now, end, options.beam, times, end == length)
        if path is None:
            return None
        if end == length:
            return np.concatenate([*pieces, path])
        kept = min(max(1, int(np.sum(path["end"] <= now + options.window))), len(path) - 1)
        if not kept:
            return None
        pieces.append(path[:kept])
        now, survivors = int(path["start"][kept]), path["node"][kept : kept + 1]


def align_scores(graph: ScriptGraph, tying: Tying, scores: Floats) -> Segments | None:
    """Align a short passage whose scores, [frame, state], are all at hand, in one window."""
    return align(graph, tying, lambda start, end, states: scores[start:end, states], len(scores), ONE_WINDOW)


def assign_node_times(graph: ScriptGraph, previous: Segments, slack: Frames) -> NodeTimes:
    """Section 3.1.1. A node that the path missed may be visited whenever the path was at its place."""
    places, edges = graph.place[previous["node"]], np.append(previous["start"], previous["end"][-1])
    earliest = edges[np.searchsorted(places, graph.place, "left")]
    latest = edges[np.searchsorted(places, graph.place, "right")]
    spoken = previous[places % 2 == 1]
    earliest[spoken["node"]] = latest[spoken["node"]] = spoken["start"]
    return NodeTimes(earliest - slack, latest + slack)


def search_window(
    graph: ScriptGraph,
    tying: Tying,
    scores: StateScores,
    starts: Ints,
    start: Frames,
    end: Frames,
    beam: Nats,
    times: NodeTimes | None = None,
    to_the_end: bool = False,
) -> Segments | None:
    """The best path over frames `start` to `end` from any node in `starts`; None if there is none."""
    lowest, highest = int(starts.min()), _last_node_in_reach(graph, starts, end - start, end, times)
    nodes = slice(lowest, highest + 1)
    if times is None:
        earliest, latest = np.zeros_like(graph.phone[nodes]), np.full_like(graph.phone[nodes], end - start)
    else:
        earliest, latest = times.earliest[nodes] - start, times.latest[nodes] - start

    # Phone pruning: only the states of branches that leave these nodes are scored.
    first_branch = graph.first_branch[lowest : highest + 2]
    source = np.repeat(np.arange(lowest, highest + 1), np.diff(first_branch))
    target = graph.target[first_branch[0] : first_branch[-1]]
    pairs = tying[graph.left[source], graph.phone[source], graph.phone[target]]
    states, columns = np.unique(pairs, return_inverse=True)
    window = _Window(
        graph.phone[nodes], earliest, latest, first_branch - first_branch[0], target - lowest,
        columns.reshape(pairs.shape), np.ascontiguousarray(scores(start, end, states), np.float32),
    )  # fmt: skip

    goal = len(graph.phone) - 1 - lowest if to_the_end else -1
    path = _block_viterbi(window, starts - lowest, goal, beam) if goal <= highest - lowest else None
    if path is None or not len(path):
        return None
    path["node"] += lowest
    path["left"] = graph.left[path["node"]]
    for field in ("start", "middle", "end"):
        path[field] += start
    return path


def frame_states(segments: Segments, tying: Tying) -> Ints:
    """The tied state at each frame of an alignment."""
    states = tying[segments["left"], segments["phone"], segments["right"]]
    lengths = np.stack([segments["middle"] - segments["start"], segments["end"] - segments["middle"]], axis=1)
    return np.repeat(states.ravel(), lengths.ravel())


def _last_node_in_reach(graph: ScriptGraph, starts: Ints, length: Frames, end: Frames, times: NodeTimes | None) -> int:
    phones = length // SHORTEST_PHONE + 1
    first = int(starts.max())
    # Every slot takes two places, and all but a few take a phone; this keeps the scan short in a long script.
    bound = int(np.searchsorted(graph.place, graph.place[first] + 4 * phones, "right"))
    in_reach = graph.depth[first:bound] <= graph.depth[first] + phones
    if times is not None:
        in_reach &= times.earliest[first:bound] <= end
    return first + int(np.flatnonzero(in_reach).max(initial=0))


class _Window(NamedTuple):
    """The part of the graph and of the audio that one window covers, each numbered from zero."""

    phone: Ints
    earliest: Ints
    latest: Ints
    first_branch: Ints
    target: Ints
    columns: Ints  # [branch, state of its phone] into `scores`
    scores: Floats


class _Trellis(NamedTuple):
    """The best path to each point [time, node], by its score and its last phone."""

    score: Floats
    source: Ints
    start: Ints
    middle: Ints
    best: Floats  # [time] over all nodes


@kernel
def _block_viterbi(window: _Window, starts: Ints, goal: int, beam: Nats) -> Segments:
    """Section 2.2. The path ends at `goal`, or at the best node if that is negative. Empty if none does."""
    length, nodes = len(window.scores), len(window.phone)
    shape = (length + 1, nodes)
    trellis = _Trellis(
        np.full(shape, LOG_ZERO, np.float32), np.empty(shape, np.int32), np.empty(shape, np.int32),
        np.empty(shape, np.int32), np.full(length + 1, LOG_ZERO, np.float32),
    )  # fmt: skip
    for node in starts:
        trellis.score[0, node] = trellis.best[0] = 0
    for time in range(length):
        floor = max(trellis.best[time] - beam, IMPOSSIBLE)
        for node in range(nodes):
            if trellis.score[time, node] > floor:
                for branch in range(window.first_branch[node], window.first_branch[node + 1]):
                    if window.target[branch] < nodes:
                        _follow_branch(window, trellis, time, node, branch, beam)

    node = goal if goal >= 0 else int(np.argmax(trellis.score[length]))
    path = np.zeros(length // SHORTEST_PHONE, SEGMENT)
    first, time = len(path), length if trellis.score[length, node] > IMPOSSIBLE else 0
    while time:
        first -= 1
        segment, source, start = path[first], trellis.source[time, node], trellis.start[time, node]
        segment.node, segment.phone, segment.right = source, window.phone[source], window.phone[node]
        segment.start, segment.middle, segment.end = start, trellis.middle[time, node], time
        segment.score = trellis.score[time, node] - trellis.score[start, source]
        node, time = source, start
    return path[first:]


@step
def _follow_branch(window: _Window, trellis: _Trellis, start: int, node: int, branch: int, beam: Nats) -> None:
    """Add the phone's point scores V([start, end)) to the path at `node`, for each end that is allowed."""
    target = window.target[branch]
    shortest, longest = duration_limits(window.phone[node], window.phone[target])
    if window.first_branch[target] == window.first_branch[target + 1]:
        shortest, longest = SHORTEST_PHONE, LONGEST_PHONE  # the script's end: a pause may stop at any length
    # Time pruning: only ends at which the target may be visited.
    first_end = max(start + shortest, window.earliest[target])
    last_end = min(start + longest, window.latest[target], len(window.scores))
    in_first, in_second, middle = trellis.score[start, node], np.float32(LOG_ZERO), start
    for time in range(start, last_end):
        if time > start and in_first > in_second:
            in_second, middle = in_first, time
        in_first += window.scores[time, window.columns[branch, 0]]
        in_second += window.scores[time, window.columns[branch, 1]]
        end = time + 1
        if max(in_first, in_second) < trellis.best[end] - beam:
            return
        if end >= first_end and in_second > trellis.score[end, target]:
            trellis.score[end, target], trellis.source[end, target] = in_second, node
            trellis.start[end, target], trellis.middle[end, target] = start, middle
            trellis.best[end] = max(trellis.best[end], in_second)
