"""Word lattices: the alternatives that a decoder considered, and how likely each is.

Either decoder's candidates are joined where they share a boundary. Each arc is then aligned and scored
afresh, which keeps its acoustic and language scores apart, and lets other models score it the same way.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from recognizer.acoustic.topology import SILENCE_STATE, STATES_PER_PHONE, Tying
from recognizer.language.lexicon import LONGEST_ENTRY, Lexicon, Tables, follow_each, spell_entry
from recognizer.language.phones import SILENCE
from recognizer.search.decoder import LEAD_IN
from recognizer.search.history import FoundWord
from recognizer.search.options import SearchOptions
from recognizer.search.records import CANDIDATE, boundary, unpack_boundaries
from recognizer.system.kernels import kernel
from recognizer.units import LOG_ZERO, Floats, Frames, Nats

NODE = np.dtype([("time", np.int32), ("left", np.int32), ("right", np.int32)])  # and the phones each side
ARC = np.dtype(
    [(name, np.int32) for name in ("source", "target", "entry")]
    + [(name, np.float32) for name in ("acoustic", "language")]
)

_POSTERIOR_SCALE = 0.8  # flattens the scores, which are surer of themselves than they should be
_CLOSING_BEAM: Nats = 10.0
_SKIP_SCORE: Nats = -5.0  # a boundary is an estimate, and may leave a word too few frames for its states


@dataclass(frozen=True, eq=False)
class Lattice:
    """Nodes are in order of time, from the start to the end; arcs are in order of their sources."""

    nodes: np.ndarray  # NODE
    arcs: np.ndarray  # ARC; language scores are not weighted
    lexicon: Lexicon
    options: SearchOptions

    @cached_property
    def weights(self) -> Floats:
        """Each arc's whole score."""
        is_word = self.lexicon.tables.entries["name"][self.arcs["entry"]] > 0
        language = self.options.language_weight * self.arcs["language"] - self.options.word_penalty * is_word
        return (self.arcs["acoustic"] + language).astype(np.float64)

    @cached_property
    def posteriors(self) -> Floats:
        """The share of all paths' probability that goes through each arc."""
        weights = _POSTERIOR_SCALE * self.weights
        forward, backward = sweep(self.arcs, weights, len(self.nodes), True)
        return np.exp(forward[self.arcs["source"]] + weights + backward[self.arcs["target"]] - backward[0])

    def word(self, arc: int) -> FoundWord:
        source, target, entry, _, _ = self.arcs[arc].item()
        return FoundWord(entry, int(self.nodes["time"][source]), int(self.nodes["time"][target]))

    def confidences(self, words: list[FoundWord]) -> list[float]:
        """For each word, the probability that its name is being said at its middle."""
        return self.shares_of([self.lexicon.name(w.entry) for w in words], [(w.start + w.end) // 2 for w in words])

    def shares_of(self, names: list[str], times: list[Frames]) -> list[float]:
        """The probability that each name is being said at its time."""
        starts, ends = (self.nodes["time"][self.arcs[side]] for side in ("source", "target"))
        said, shares = self.lexicon.tables.entries["name"][self.arcs["entry"]], []
        for name, time in zip(names, times, strict=True):
            shares.append(self.posteriors[(said == self.lexicon.number(name)) & (starts <= time) & (time < ends)].sum())
        return np.minimum(shares, 1).tolist()

    def rescored(self, scores: Floats, tying: Tying) -> "Lattice":
        """The same lattice under an acoustic model's [frame, state] `scores`."""
        arcs = self.arcs.copy()
        _align_arcs(arcs, self.nodes, self.lexicon.tables, tying, np.ascontiguousarray(scores, np.float32))
        return replace(self, arcs=arcs)

    def pruned(self, least_posterior: float) -> "Lattice":
        """Without the unlikely arcs, but always with the best path."""
        forward, backward = sweep(self.arcs, self.weights, len(self.nodes), False)
        best = forward[self.arcs["source"]] + self.weights + backward[self.arcs["target"]] > backward[0] - 1e-6
        arcs = self.arcs[best | (self.posteriors >= least_posterior)]
        return Lattice(*_connected(self.nodes, arcs), self.lexicon, self.options)


def build_lattice(
    candidates: np.ndarray, best: list[FoundWord], lexicon: Lexicon, tying: Tying, scores: Floats,
    options: SearchOptions,
) -> Lattice:  # fmt: skip
    """`best` is the decoder's own answer, which the lattice falls back on if the candidates do not join up."""
    lattice = _join(candidates, best, lexicon, scores, options)
    if not len(lattice.arcs):
        lattice = _join(_chain(best, lexicon), best, lexicon, scores, options)
    return lattice.rescored(scores, tying)


def _join(
    candidates: np.ndarray, best: list[FoundWord], lexicon: Lexicon, scores: Floats, options: SearchOptions
) -> Lattice:
    start = boundary(-LEAD_IN, lexicon.start_context, SILENCE, SILENCE)
    candidates = candidates[unpack_boundaries(candidates["source"])[0] < unpack_boundaries(candidates["target"])[0]]
    keys, ends = np.unique(np.r_[start, candidates["source"], candidates["target"]], return_inverse=True)
    times, contexts, lefts, rights = unpack_boundaries(keys)
    nodes = np.zeros(len(keys) + 1, NODE)
    nodes["time"] = np.append(times.clip(0, len(scores)), len(scores))
    nodes["left"][:-1], nodes["right"][:-1] = lefts, rights

    # Any word that is followed by a pause, and by nothing much but silence, may be the last.
    unsilent = np.append(np.cumsum((scores.max(axis=1) - scores[:, SILENCE_STATE])[::-1])[::-1], 0)
    last_end = max((word.end for word in best if lexicon.name(word.entry)), default=0)
    closing = (rights == SILENCE) & ((lefts != SILENCE) | (keys == start))
    closing &= unsilent[nodes["time"][:-1]] <= unsilent[min(last_end, len(scores))] + _CLOSING_BEAM
    (last,) = np.nonzero(closing)

    sources, targets = ends[1:].reshape(2, -1)
    rows = np.unique(
        np.r_[sources << 42 | targets << 21 | candidates["entry"], last << 42 | len(keys) << 21 | lexicon.end_entry]
    )
    arcs = np.zeros(len(rows), ARC)
    arcs["source"], arcs["target"], arcs["entry"] = rows >> 42, rows >> 21 & (2**21 - 1), rows & (2**21 - 1)
    arcs = arcs[_on_a_path(arcs, len(nodes))]
    before, closes = contexts[arcs["source"]], arcs["target"] == len(keys)
    arcs["language"] = follow_each(lexicon.tables, before, arcs["entry"].astype(np.int64))[0]
    arcs["language"][closes] = lexicon.ending_scores(before[closes])
    arcs["language"][arcs["source"] == 0] = 0  # the pause with which every utterance opens
    return Lattice(*_connected(nodes, arcs), lexicon, options)


def _chain(words: list[FoundWord], lexicon: Lexicon) -> np.ndarray:
    """The candidates of a single path."""
    words = [FoundWord(lexicon.end_entry, -LEAD_IN, 0), *(word for word in words if lexicon.name(word.entry))]
    phones = [lexicon.phones(word.entry) for word in words] + [bytes([SILENCE])]
    time, context = -LEAD_IN, np.array([lexicon.start_context])
    keys = [boundary(time, lexicon.start_context, SILENCE, SILENCE)]
    for number, word in enumerate(words):
        time, context = (max(word.end, time + 1), follow_each(lexicon.tables, context, np.array([word.entry]))[1])
        keys.append(boundary(time, int(context[0]), phones[number][-1], phones[number + 1][0]))
    return np.array(list(zip(keys, keys[1:], (word.entry for word in words), strict=False)), CANDIDATE)


def _on_a_path(arcs: np.ndarray, node_count: int) -> np.ndarray:
    forward, backward = sweep(arcs, np.zeros(len(arcs)), node_count, False)
    return (forward[arcs["source"]] == 0) & (backward[arcs["target"]] == 0)


def _connected(nodes: np.ndarray, arcs: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The `nodes` and `arcs` that lie on a path from the first node to the last."""
    arcs = arcs[_on_a_path(arcs, len(nodes))]
    used, ends = np.unique(np.r_[0, len(nodes) - 1, arcs["source"], arcs["target"]], return_inverse=True)
    arcs["source"], arcs["target"] = ends[2:].reshape(2, -1)
    return nodes[used], arcs


@kernel
def sweep(arcs: np.ndarray, weights: Floats, node_count: int, summed: bool) -> tuple[Floats, Floats]:
    """The scores from the start to each node and from each node to the end: of all paths, or of the best."""
    forward, backward = np.full(node_count, LOG_ZERO), np.full(node_count, LOG_ZERO)
    forward[0] = backward[-1] = 0
    for number in range(len(arcs)):
        arc = arcs[number]
        old, new = forward[arc.target], forward[arc.source] + weights[number]
        forward[arc.target] = max(old, new) + (np.log1p(np.exp(-abs(old - new))) if summed else 0.0)
    for number in range(len(arcs) - 1, -1, -1):
        arc = arcs[number]
        old, new = backward[arc.source], backward[arc.target] + weights[number]
        backward[arc.source] = max(old, new) + (np.log1p(np.exp(-abs(old - new))) if summed else 0.0)
    return forward, backward


@kernel
def _align_arcs(arcs: np.ndarray, nodes: np.ndarray, tables: Tables, tying: Tying, scores: Floats) -> None:
    """Set each arc's acoustic score: the Viterbi score of its states over its frames."""
    phones = np.empty(LONGEST_ENTRY + 2, np.uint8)
    states, best = np.empty(STATES_PER_PHONE * LONGEST_ENTRY, np.int64), np.empty(2 * LONGEST_ENTRY + 1)
    for arc in arcs:
        length = spell_entry(tables, arc.entry, phones[1:])
        phones[0], phones[length + 1] = nodes[arc.source].left, nodes[arc.target].right
        count = 1 if phones[1] == SILENCE else STATES_PER_PHONE * length
        for state in range(count):
            at = state // STATES_PER_PHONE
            states[state] = tying[phones[at], phones[at + 1], phones[at + 2], state % STATES_PER_PHONE]
        for state in range(count + 1):  # best[s] is for having reached s of the states
            best[state] = _SKIP_SCORE * state
        for time in range(nodes[arc.source].time, nodes[arc.target].time):
            for state in range(count, 0, -1):
                best[state] = max(best[state], best[state - 1]) + scores[time, states[state - 1]]
            best[0] = LOG_ZERO
            for state in range(count):
                best[state + 1] = max(best[state + 1], best[state] + _SKIP_SCORE)
        empty_pause = count == 1 and nodes[arc.source].time == nodes[arc.target].time
        arc.acoustic = 0 if empty_pause else best[count]
