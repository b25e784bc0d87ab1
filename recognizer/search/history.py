"""The remote past of the theories: a tree of scored phones, each linked to the one before.

Whatever all surviving theories share is given out and forgotten, so memory does not grow with time.
"""

from typing import NamedTuple

import numpy as np

from recognizer.system.kernels import kernel
from recognizer.units import Frames, Ints

NOTHING = -1
LINK = np.dtype(
    [
        ("before", np.int32),  # an earlier link, or NOTHING
        ("phone", np.int32),
        ("start", np.int32),  # the likeliest of the theory's endpoints, in frames of the utterance
        ("entry", np.int32),  # that this phone ends, or NOTHING
    ]
)


class FoundWord(NamedTuple):
    """A word or a pause, as a decoder gives it: an entry of the lexicon, and its frames in the utterance."""

    entry: int
    start: Frames
    end: Frames


@kernel
def path_to(links: np.ndarray, last: int) -> np.ndarray:
    """The links that lead to `last`, earliest first."""
    length, link = 0, last
    while link != NOTHING:
        length, link = length + 1, links[link].before
    path, link = np.empty(length, LINK), last
    for place in range(length - 1, -1, -1):
        path[place], link = links[link], links[link].before
    return path


@kernel
def settle(links: np.ndarray, tips: Ints) -> tuple[np.ndarray, int]:
    """Return the links that lead to every one of `tips`, and how many links lead to only some of them.

    Those are moved to the front of `links`, and `tips` is renumbered to match.
    """
    tips_beyond = np.zeros(len(links) + 1, np.int32)  # the spare last place is where NOTHING indexes
    for tip in tips:
        tips_beyond[tip] += 1
    last_shared = NOTHING
    for link in range(len(links) - 1, -1, -1):
        tips_beyond[links[link].before] += tips_beyond[link]
        if last_shared == NOTHING and tips_beyond[link] == len(tips):
            last_shared = link
    shared = path_to(links, last_shared)

    moved_to, kept = np.full(len(links) + 1, NOTHING, np.int32), 0
    for link in range(len(links)):
        if 0 < tips_beyond[link] < len(tips):
            links[kept], moved_to[link] = links[link], kept
            links[kept].before = moved_to[links[kept].before]
            kept += 1
    for number in range(len(tips)):
        tips[number] = moved_to[tips[number]]
    return shared, kept


def whole_words(path: np.ndarray, end: Frames | None = None) -> tuple[list[FoundWord], np.ndarray]:
    """Split a path into its words and the links left over.

    A word ends where the next phone starts, so the path's last phone counts only if its `end` is given.
    """
    edges = np.maximum.accumulate(path["start"] if end is None else np.append(path["start"], end)).tolist()
    words, first = [], 0
    for last, entry in enumerate(path["entry"][: max(0, len(edges) - 1)].tolist()):
        if entry != NOTHING:
            words.append(FoundWord(entry, edges[first], edges[last + 1]))
            first = last + 1
    return words, path[first:]
