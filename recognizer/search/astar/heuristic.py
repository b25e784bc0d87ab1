"""The A* heuristic: a Viterbi pass backwards through the phonetic graph (Kenny 1992, sections 3 and 6).

The graph has a node for each pair of phones and a branch for each triphone that words can give. It knows
no words, no left contexts and no longest durations, so its best path from a node is never worse than
the best that the real search can find from there.
"""

from typing import NamedTuple

import numpy as np

from recognizer.acoustic.topology import STATES_PER_PHONE, Tying
from recognizer.language.phones import PHONE_COUNT
from recognizer.system.kernels import kernel, step
from recognizer.units import IMPOSSIBLE, LOG_ZERO, Floats, Ints, Nats, single

_NODES = PHONE_COUNT * PHONE_COUNT


class Estimates(NamedTuple):
    """The best scores from each frame to the horizon. Each has a last row, of zeros, for the horizon itself."""

    from_node: Floats  # [frame, phone, next phone] for a phone that starts at the frame: the paper's beta*
    from_phone: Floats  # [frame, phone] the best of those over next phones
    from_anywhere: Floats  # [frame] the best over all states, even in mid-phone


class PhoneticGraph:
    def __init__(self, tying: Tying, phone_weights: Floats, phone_weight: float) -> None:
        weights = np.where(phone_weights > IMPOSSIBLE, phone_weight * phone_weights, LOG_ZERO)
        # [next phone, the one after, phone], so that the branches into a node lie side by side.
        self._weights = np.ascontiguousarray(weights.transpose(1, 2, 0), np.float32)

        # A node's state is any of its allophones over left contexts. Many nodes have the same set of them.
        sets: dict[tuple[int, ...], int] = {}
        rows = tying.transpose(3, 1, 2, 0).reshape(-1, PHONE_COUNT).tolist()
        self._set_of = np.array([sets.setdefault(tuple(sorted(set(row))), len(sets)) for row in rows], np.uint32)
        self._members = np.array([state for members in sets for state in members], np.uint32)
        self._first_member = np.cumsum([0, *map(len, sets)], dtype=np.uint32)

    def node_scores(self, scores: Floats) -> Floats:
        """[frame, state] to [frame, first or second state, node]: the best score of any allophone."""
        best = _best_of_sets(scores, self._first_member, self._members, self._set_of)
        return best.reshape(len(scores), STATES_PER_PHONE, _NODES)

    def estimate(self, node_scores: Floats, beam: Nats) -> Estimates:
        """Search back from the end of `node_scores`.

        Nodes more than `beam` below the best are raised to that floor, rather than searched or dropped.
        """
        return _backward_pass(node_scores, self._weights, single(beam))


@kernel
def _best_of_sets(scores: Floats, first_member: Ints, members: Ints, set_of: Ints) -> Floats:
    best, of_nodes = (np.empty(len(first_member) - 1, np.float32), np.empty((len(scores), len(set_of)), np.float32))
    for time in range(len(scores)):
        for number in range(len(best)):
            score = scores[time, members[first_member[number]]]
            for member in range(first_member[number], first_member[number + 1]):
                score = max(score, scores[time, members[member]])
            best[number] = score
        for node in range(len(set_of)):
            of_nodes[time, node] = best[set_of[node]]
    return of_nodes


@kernel
def _backward_pass(node_scores: Floats, weights: Floats, beam: Nats) -> Estimates:
    horizon = len(node_scores)
    from_node = np.zeros((horizon + 1, PHONE_COUNT, PHONE_COUNT), np.float32)
    from_phone, from_anywhere = (np.zeros((horizon + 1, PHONE_COUNT), np.float32), np.zeros(horizon + 1, np.float32))
    in_first, in_second = from_node.reshape(horizon + 1, _NODES), np.zeros(_NODES, np.float32)
    leaving, row = np.zeros(_NODES, np.float32), np.zeros(PHONE_COUNT, np.float32)
    for time in range(horizon - 1, -1, -1):
        _leave_nodes(from_node[time + 1], from_anywhere[time + 1] - beam, weights, leaving, row)
        now, later, scores = in_first[time], in_first[time + 1], node_scores[time]
        for node in range(_NODES):
            now[node] = scores[0, node] + max(later[node], in_second[node])
        for node in range(_NODES):
            in_second[node] = scores[1, node] + max(in_second[node], leaving[node])
        for phone in range(PHONE_COUNT):
            from_phone[time, phone] = largest(from_node[time, phone])
        from_anywhere[time] = max(largest(from_phone[time]), largest(in_second))
    return Estimates(from_node, from_phone, from_anywhere)


@step
def _leave_nodes(entering: Floats, floor: Nats, weights: Floats, leaving: Floats, row: Floats) -> None:
    """leaving[f, g] = max over h of weight(f, g, h) + entering[g, h], and at least `floor`."""
    for g in range(len(row)):
        for f in range(len(row)):
            row[f] = floor
        for h in range(len(row)):
            score = entering[g, h]
            if score > floor:
                for f in range(len(row)):
                    row[f] = max(row[f], score + weights[g, h, f])
        for f in range(len(row)):
            leaving[f * PHONE_COUNT + g] = row[f]


@step
def largest(values: Floats) -> Nats:
    best = values[0]
    for index in range(len(values)):
        best = max(best, values[index])
    return best
