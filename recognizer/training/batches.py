"""Cuts utterances into the equal chunks on which a network is trained."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from recognizer.units import Floats, Frames, Ints


class BatchShape(NamedTuple):
    chunks: int
    length: Frames  # of a chunk, without its context
    before: Frames
    after: Frames


def batches(
    utterances: Iterator[tuple[Floats, Ints]], shape: BatchShape, shuffled_together: int
) -> Iterator[tuple[Floats, Ints]]:
    """From an endless supply of frames with their states: frames with context, and states, [frame, chunk]."""
    random, chunks = np.random.default_rng(0), shuffled_together * shape.chunks
    while True:
        pool, length = [], 0
        while length < shape.before + chunks * shape.length + shape.after:
            pool.append(next(utterances))
            length += len(pool[-1][1])
        frames, states = map(np.concatenate, zip(*pool, strict=True))
        for starts in (shape.before + shape.length * random.permutation(chunks)).reshape(-1, shape.chunks):
            times = starts + np.arange(-shape.before, shape.length + shape.after)[:, None]
            yield frames[times], states[times[shape.before :][: shape.length]].astype(np.int64)
