"""Cuts a followed reading into sentences to train on, and says what was left out."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from recognizer.alignment.follower import LOST, Placed
from recognizer.alignment.script import Script
from recognizer.errors import StarlingError
from recognizer.units import FRAME_RATE, SAMPLES_PER_FRAME, Floats, Frames

_SHORTEST, _USUAL, _LONGEST = 2 * FRAME_RATE, 10 * FRAME_RATE, 25 * FRAME_RATE
_PAUSE: Frames = 8
_LONG_PAUSE: Frames = 3 * FRAME_RATE
_MARGIN: Frames = 20  # of pause kept on each side
_FEWEST_WORDS = 4  # in a run, unless it is the whole text; fewer may match by chance
_MATCHED_SHARE, _MATCHED_WORDS = 0.35, 40  # either is enough to say that a recording is of a text
_MOST_UNCLEAR = 20  # tokens in a row
_FASTEST, _SLOWEST = 6, FRAME_RATE  # frames for each token


class Passage(NamedTuple):
    start: Frames
    end: Frames
    text: str
    words: list[str]


def runs_of(placed: Sequence[Placed]) -> list[list[Placed]]:
    """The stretches in which the reader kept to the text."""
    runs: list[list[Placed]] = []
    for word in placed:
        if not runs or not word.follows or word.token <= runs[-1][-1].token:
            runs.append([])
        runs[-1].append(word)
    return runs


def require_match(placed: Sequence[Placed], script: Script, audio: str) -> None:
    fewest = min(_FEWEST_WORDS, len(script))
    matched = sum(len(run) for run in runs_of(placed) if len(run) >= fewest)
    if not matched or matched < min(_MATCHED_WORDS, _MATCHED_SHARE * len(script)):
        raise StarlingError(f"{audio}: the speech does not match its text")


def left_out(placed: Sequence[Placed], script: Script) -> list[str]:
    """A line for each stretch of text that was not heard, and each of speech that is not in the text."""
    said = np.zeros(len(script) + 2, bool)
    said[[0, -1, *(word.token + 1 for word in placed)]] = True
    lines = []
    for first, end in np.flatnonzero(np.diff(said)).reshape(-1, 2).tolist():
        ending = f" ... ({end - first} words)" if end - first > 8 else ""
        lines.append(f'not heard: "{script.written(first, min(end, first + 8))}"{ending}')
    for before, word in zip([None, *placed], placed, strict=False):
        start = before.end if before else 0
        if not word.follows and word.start - start > FRAME_RATE:
            lines.append(
                f"not in the text: the speech from {start / FRAME_RATE:.1f} s to {word.start / FRAME_RATE:.1f} s"
            )
    return lines


def with_unclear_words(placed: Sequence[Placed], script: Script) -> Iterator[Placed]:
    """Adds the unheard parts of sentences that there was just the time to say, evenly spaced. A skip leaves none."""
    for word, following in zip(placed, [*placed[1:], None], strict=False):
        yield word
        if following and 0 < len(missing := range(word.token + 1, following.token)) <= _MOST_UNCLEAR:
            each = (following.start - word.end) // len(missing)
            # The pause between two sentences could hide a third that was skipped.
            whole_sentences = script.tokens[word.token].ends_sentence and script.tokens[missing[-1]].ends_sentence
            if _FASTEST <= each <= _SLOWEST and not whole_sentences:
                for token, start in zip(missing, range(word.end, following.start, each), strict=False):
                    yield Placed(token, (), start, start + each, LOST, follows=False)


def passages_of(placed: Sequence[Placed], script: Script) -> Iterator[Passage]:
    whole = len(runs := runs_of(placed)) == 1 and len(placed) == len(script)
    for run in runs:
        if len(run) < min(_FEWEST_WORDS, len(script)):
            continue
        # Where the reader strayed, what lies beside the run is speech rather than a pause.
        first, start = 0, max(0, run[0].start - (_MARGIN if run[0].follows else 1))
        for number, word in enumerate(run, 1):
            last = number == len(run)
            pause = (2 * _MARGIN if whole else 2) if last else run[number].start - word.end
            if last or _may_cut(word.end - start, pause, script.tokens[word.token].ends_sentence):
                words = [each for placed_word in run[first:number] for each in placed_word.words]
                margin = min(_MARGIN, pause // 2)
                yield Passage(start, word.end + margin, script.written(run[first].token, word.token + 1), words)
                first, start = number, word.end + pause - margin


def _may_cut(length: Frames, pause: Frames, ends_sentence: bool) -> bool:
    natural = pause >= _PAUSE and length >= (_SHORTEST if ends_sentence else _USUAL)
    return natural or pause >= _LONG_PAUSE or length >= _LONGEST


def cut_samples(blocks: Iterable[Floats], passages: Iterable[Passage]) -> Iterator[tuple[Passage, Floats]]:
    """Each passage, in order of time, with its samples. Only one is held at once."""
    supply, held, first = iter(blocks), np.empty(0, np.float32), 0
    for passage in passages:
        start, end = passage.start * SAMPLES_PER_FRAME, passage.end * SAMPLES_PER_FRAME
        while first + len(held) < end and (block := next(supply, None)) is not None:
            passed = int(np.clip(start - first, 0, len(held)))
            held, first = np.concatenate([held[passed:], block]), first + passed
        yield passage, held[max(0, start - first) : end - first]
