"""An exhaustive Viterbi decoder: slow, plain and exact. It is here to check the fast ones on small vocabularies.

It has no tree, no heuristic and no pruning, and it takes its probabilities straight from the n-gram tables.
"""

import functools
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from recognizer.acoustic.topology import LONGEST_PHONE, Tying, duration_limits
from recognizer.language.compiler import PAUSE, SENTENCE_BREAK, After, Entry
from recognizer.language.ngrams import START, NGrams
from recognizer.language.phones import SILENCE
from recognizer.search.decoder import LEAD_IN, pure_silence
from recognizer.search.options import SearchOptions
from recognizer.units import IMPOSSIBLE, Floats, Frames, Nats


class _Point(NamedTuple):
    """About to say phone number `position` of `entry`, whose probability has been paid."""

    history: tuple[str, ...]  # the last two words, counting `entry`
    entry: Entry
    position: int
    left: int


def decode_exhaustively(
    entries: Sequence[Entry], ngrams: NGrams, tying: Tying, scores: Floats, options: SearchOptions
) -> tuple[Nats, list[str]]:
    """The best total score of any string of entries for [frame, state] `scores`, and that string's names."""
    end, states = LEAD_IN + len(scores), scores.shape[1]
    scores = np.concatenate([pure_silence(LEAD_IN, states), scores, pure_silence(LONGEST_PHONE, states)], dtype=float)

    @functools.cache
    def language_score(history: tuple[str, ...], entry: Entry) -> Nats:
        in_model = ngrams.word_score(history, entry.word) if entry.word else 0.0
        return options.language_weight * (entry.score + in_model)

    def successors(point: _Point) -> Iterator[tuple[_Point, Nats]]:
        phone = point.entry.phones[point.position]
        if point.position + 1 < len(point.entry.phones):
            yield point._replace(position=point.position + 1, left=phone), 0.0
            return
        for entry in (*entries, PAUSE, SENTENCE_BREAK):
            followed = (*point.history[-1:], entry.word) if entry.word else ()
            history = {After.FOLLOW: followed, After.KEEP: point.history, After.RESTART: (START,)}[entry.after]
            penalty = options.word_penalty if entry.name else 0.0
            yield _Point(history, entry, 0, phone), language_score(point.history, entry) - penalty

    @functools.cache
    def point_scores(left: int, phone: int, right: int, start: Frames) -> list[tuple[Frames, Nats]]:
        first, second = scores[:, tying[left, phone, right, 0]], scores[:, tying[left, phone, right, 1]]
        shortest, longest = duration_limits(phone, right)
        ends = range(start + shortest, start + longest + 1)
        bests = [
            max(first[start:mid].sum() + second[mid:stop].sum() for mid in range(start + 1, stop)) for stop in ends
        ]
        return [(stop, best) for stop, best in zip(ends, bests, strict=True) if best > IMPOSSIBLE]

    trellis: dict[Frames, dict[_Point, tuple[Nats, tuple[str, ...]]]] = defaultdict(dict)
    trellis[0][_Point((START,), SENTENCE_BREAK, 0, SILENCE)] = 0.0, ()
    for time in range(end):
        for point, (score, names) in trellis.pop(time, {}).items():
            phone = point.entry.phones[point.position]
            for after, language in successors(point):
                said = names if after.position or not after.entry.name else (*names, after.entry.name)
                for stop, acoustic in point_scores(point.left, phone, after.entry.phones[after.position], time):
                    if score + language + acoustic > trellis[stop].get(after, (IMPOSSIBLE,))[0]:
                        trellis[stop][after] = score + language + acoustic, said

    # What is left has passed the last frame. A path ends well if it is about to pause.
    total, names = max(
        (score + (point.history != (START,)) * language_score(point.history, SENTENCE_BREAK), names)
        for points in trellis.values()
        for point, (score, names) in points.items()
        if not point.entry.name
    )
    return total, list(names)
