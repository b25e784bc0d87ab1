"""What is read out of a lattice: its best strings of words, its HTK form, and itself under another n-gram."""

import heapq
import itertools
import math
from collections import deque
from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from recognizer.language.ngrams import END, START, NGrams
from recognizer.lattice.graph import ARC, Lattice, sweep
from recognizer.search.history import FoundWord
from recognizer.units import FRAME_RATE, Frames, Nats

_MOST_POPS = 50_000
_PATHS_WALKED = 20  # for each one wanted; most differ only in their times


def best_paths(lattice: Lattice, start: Frames = 0, end: Frames = 2**31) -> Iterator[tuple[Nats, list[FoundWord]]]:
    """Each different string of words whose middles lie in a span, best first, with its whole path's score."""
    arcs, weights = lattice.arcs, lattice.weights
    rest = sweep(arcs, weights, len(lattice.nodes), False)[1]
    first_arc = np.searchsorted(arcs["source"], np.arange(len(lattice.nodes) + 1))
    heap: list[tuple[Nats, int, Nats, tuple[str, ...], list[FoundWord]]] = [(-rest[0], 0, 0.0, (), [])]
    seen: set[tuple[int, tuple[str, ...]]] = set()
    while heap and len(seen) < _MOST_POPS:
        _, node, score, names, words = heapq.heappop(heap)
        if (node, names) in seen:
            continue
        seen.add((node, names))
        if node == len(lattice.nodes) - 1:
            yield float(score), words
        for arc in range(first_arc[node], first_arc[node + 1]):
            word, target, total = lattice.word(arc), int(arcs["target"][arc]), score + weights[arc]
            name = lattice.lexicon.name(word.entry)
            counts = bool(name) and start <= (word.start + word.end) / 2 < end
            longer = ((*names, name), [*words, word]) if counts else (names, words)
            heapq.heappush(heap, (-total - rest[target], target, total, *longer))


def near_paths(lattice: Lattice, beam: Nats, most: int) -> list[tuple[str, ...]]:
    """The names on the best path through each good arc, best first. Unlike an n-best list, they vary every place."""
    arcs, weights = lattice.arcs, lattice.weights
    forward, backward = sweep(arcs, weights, len(lattice.nodes), False)
    through = forward[arcs["source"]] + weights + backward[arcs["target"]]
    (near,) = np.nonzero(through > backward[0] - beam)
    order = near[np.argsort(-through[near], kind="stable")].tolist()
    sources, targets = arcs["source"].tolist(), arcs["target"].tolist()
    into, out_of = ({ends[arc]: arc for arc in reversed(order)} for ends in (targets, sources))
    names = {arc: lattice.lexicon.name(arcs["entry"][arc]) for arc in order}
    paths: dict[tuple[str, ...], None] = {}
    covered: set[int] = set()
    for arc in itertools.islice((arc for arc in order if arc not in covered), _PATHS_WALKED * most):
        path = deque([arc])
        while sources[path[0]] in into:
            path.appendleft(into[sources[path[0]]])
        while targets[path[-1]] in out_of:
            path.append(out_of[targets[path[-1]]])
        covered.update(path)
        paths[tuple(filter(None, map(names.get, path)))] = None
        if len(paths) == most:
            break
    return list(paths)


def with_language_model(lattice: Lattice, ngrams: NGrams) -> Lattice:
    """Nodes are split by the two words before them. What the model does not know keeps its old score."""
    lexicon, last = lattice.lexicon, len(lattice.nodes) - 1
    histories: list[set[tuple[str, ...]]] = [{(START,)}, *(set() for _ in range(last))]
    rows = []
    for source, target, entry, acoustic, language in lattice.arcs.tolist():
        word = END if entry == lexicon.end_entry else lexicon.name(entry)
        for history in sorted(histories[source]):
            score, after = language, history if not word else ()
            if word in ngrams.numbers:
                score = 0.0 if word == END and history == (START,) else ngrams.word_score(history, word)
                after = (START,) if word == END else (*history[-1:], word)
            after = () if target == last else after
            histories[target].add(after)
            rows.append(((source, history), (target, after), entry, acoustic, score))
    split = [(node, history) for node, each in enumerate(histories) for history in sorted(each)]
    numbers = {key: number for number, key in enumerate(split)}
    arcs = np.array(sorted((numbers[source], numbers[target], *rest) for source, target, *rest in rows), ARC)
    return replace(lattice, nodes=lattice.nodes[[node for node, _ in split]], arcs=arcs)


def htk_slf(lattice: Lattice, utterance: str, offset: float = 0.0, spell: Callable[[str], str] = str) -> str:
    """HTK's Standard Lattice Format, with natural logarithms. `offset` is added to the times, in seconds."""

    def escaped(name: str) -> str:
        return "".join("_" if c.isspace() else "\\" + c if c in "\\'\"" else c for c in name)

    options = lattice.options
    lines = [
        "VERSION=1.0",
        f"UTTERANCE={escaped(utterance)}",
        f"base={math.e:.6f} lmscale={options.language_weight:g} wdpenalty={0 - options.word_penalty:g}",
        f"N={len(lattice.nodes)} L={len(lattice.arcs)}",
    ]
    lines += [f"I={n} t={offset + time / FRAME_RATE:.2f}" for n, time in enumerate(lattice.nodes["time"])]
    for number, (source, target, entry, acoustic, language) in enumerate(lattice.arcs.tolist()):
        word = escaped(spell(lattice.lexicon.name(entry))) or "!NULL"
        lines.append(f"J={number} S={source} E={target} W={word} a={acoustic:.3f} l={language:.3f}")
    return "\n".join(lines) + "\n"
