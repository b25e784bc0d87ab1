"""The phonetic graph of a script: every way of saying it (Boulianne 1994, section 3.1).

A script is a row of slots, usually words, each with its alternative pronunciations. A pause may
come before, between and after the slots. Cross-word triphones are spelt out: a node stands for
"about to say this phone, having said that one", and each branch adds the phone that follows.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from recognizer.language.phones import SILENCE, Pronunciation
from recognizer.units import Ints

# The pronunciations of each slot. An empty pronunciation lets the slot go unsaid.
Script = Sequence[Sequence[Pronunciation]]


class ScriptGraph(NamedTuple):
    """Nodes are numbered in script order; only a pause has a branch back to itself. The last is the end."""

    left: Ints  # [node] the phone just said
    phone: Ints  # [node] the phone that its branches score
    place: Ints  # [node] 2 * slot + 1 within a slot; 2 * slot in the pause before it
    variant: Ints  # [node] which of the slot's pronunciations
    depth: Ints  # [node] the fewest phones said before it
    first_branch: Ints  # [node + 1] into `target`
    target: Ints  # [branch] a node, whose phone is the branch's right context
    starts: Ints  # the nodes at which the script may begin


def build_script_graph(script: Script) -> ScriptGraph:
    """Lay out the graph, one place after another."""
    nodes: list[tuple[int, int, int, int, int]] = []
    targets: list[list[int]] = []
    starts: list[int] = []

    def add_phone(phone: int, place: int, variant: int, predecessors: list[int]) -> list[int]:
        """Add a node for each phone among the predecessors. -1 stands for the start of the script."""
        if len(predecessors) == 1 and phone != SILENCE and (before := predecessors[0]) >= 0:  # as most are
            targets[before].append(len(nodes))
            nodes.append((nodes[before][1], phone, place, variant, nodes[before][4] + 1))
            targets.append([])
            return [len(nodes) - 1]
        by_left: dict[int, list[int]] = {}
        for before in predecessors:
            left = SILENCE if before < 0 or phone == SILENCE else nodes[before][1]
            by_left.setdefault(left, []).append(before)
        for left, befores in by_left.items():
            for before in befores:
                (targets[before] if before >= 0 else starts).append(len(nodes))
            depth = min(nodes[before][4] + 1 if before >= 0 else 0 for before in befores)
            nodes.append((left, phone, place, variant, depth))
            targets.append([])
        return list(range(len(nodes) - len(by_left), len(nodes)))

    frontier = [-1]
    for slot, pronunciations in enumerate([*script, []]):
        (pause,) = add_phone(SILENCE, 2 * slot, 0, frontier)
        targets[pause].append(pause)
        entries, exits = [*frontier, pause], []
        for variant, phones in enumerate(pronunciations):
            latest = entries if phones else frontier
            for phone in phones:
                latest = add_phone(phone, 2 * slot + 1, variant, latest)
            exits += latest
        frontier = exits
    add_phone(SILENCE, 2 * len(script) + 1, 0, entries)

    left, phone, place, variant, depth = np.array(list(zip(*nodes, strict=True)), np.int32)
    first_branch = np.cumsum([0, *map(len, targets)], dtype=np.int32)
    target = np.array([node for row in targets for node in row], np.int32)
    return ScriptGraph(left, phone, place, variant, depth, first_branch, target, np.array(starts, np.int32))
