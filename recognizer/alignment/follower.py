"""Follows a reader through a text, however long (Boulianne 1994, section 3), and however they stray from it.

The paper's window slides along the script. Here each window's words are also held against the best that any
state could do. When they fall too far behind, the reader is lost: the general decoder listens until it hears a
phrase of the text, the words just before that phrase are aligned backwards from it, and the window slides on.
"""

from collections.abc import Iterable, Iterator
from typing import NamedTuple, Protocol

import numpy as np

from recognizer.acoustic.model import AcousticModel
from recognizer.acoustic.topology import SILENCE_STATE
from recognizer.alignment.script import PHRASE, Script
from recognizer.alignment.script_graph import ScriptGraph
from recognizer.alignment.tape import Tape
from recognizer.alignment.viterbi import ONE_WINDOW, SLIDING, AlignmentOptions, Segments, search_window
from recognizer.text.spoken import Reading
from recognizer.units import FRAME_RATE, Floats, Frames, Nats

# Speech that follows its text falls a little short of each frame's best state; other speech, much further.
ALLOWANCE: Nats = 0.6  # for each frame
LOST: Nats = 14.0  # beyond the allowance, over any run of words

_DOUBTFUL: Nats = LOST / 2  # for one word
_SHORT: Frames = 40 * FRAME_RATE  # a recording up to this long is first tried whole
_LISTENING: Frames = 8 * FRAME_RATE
_LISTENING_STEP: Frames = 6 * FRAME_RATE
_BACKFILL: Frames = 12 * FRAME_RATE
_BACKFILL_TOKENS = 40
_FRAMES_PER_TOKEN = 6  # at the fastest that anyone reads
_NEAR, _FAR = 60, 2000  # tokens; a longer jump needs a longer phrase to be believed


class GeneralDecoder(Protocol):
    """What finds a lost reader again."""

    @property
    def model(self) -> AcousticModel: ...

    def words_in(self, scores: Floats) -> list[tuple[str, Frames]]:
        """The likeliest words under [frame, state], and where each ends."""


class Placed(NamedTuple):
    """A token of the text, where it was said."""

    token: int
    words: Reading
    start: Frames
    end: Frames
    excess: Nats  # how far it fell short of the best states, beyond the allowance
    follows: bool = True  # whether nothing but a pause parts it from the word placed before


class _Anchor(NamedTuple):
    token: int
    time: Frames


def follow_reading(
    blocks: Iterable[Floats], script: Script, engine: GeneralDecoder, options: AlignmentOptions = SLIDING
) -> Iterator[Placed]:
    """The tokens that were said, in order of time. A skipped one is missing; a repeated one comes twice."""
    # Just before a skip, the text's next short word can be squeezed into a pause. So a word that fits badly
    # waits until the reader is known to have gone on from it.
    waiting: list[Placed] = []
    for word in _Follower(Tape(blocks, engine.model), script, engine, options).follow():
        waiting = [*waiting, word] if word.follows else [word]
        if word.excess < min(_DOUBTFUL, ALLOWANCE * (word.end - word.start)):
            yield from waiting
            waiting = []
    yield from waiting


class _Follower:
    def __init__(self, tape: Tape, script: Script, engine: GeneralDecoder, options: AlignmentOptions) -> None:
        self.tape, self.script, self.engine, self.options = tape, script, engine, options
        self.token, self.now = 0, 0  # the single survivor

    def follow(self) -> Iterator[Placed]:
        if (whole := self._try_whole()) is not None:
            yield from whole
            return
        while not self.tape.is_end(self.now):
            self.tape.forget(self.now)
            words, lost = self._slide()
            yield from words
            if lost:
                yield from self._recover()

    def _try_whole(self) -> list[Placed] | None:
        end = self.tape.reach(_SHORT)
        if not self.tape.is_end(end) or len(self.script) > end // 2:
            return None
        words, fitting = self._search(0, len(self.script), self.tape.scores(0, end), 0, to_the_end=True)
        return words if fitting is None else None

    def _slide(self) -> tuple[list[Placed], bool]:
        """Move the survivor through one window. Returns the words passed, and whether the reader was lost."""
        start, window = self.now, self.options.window
        end = self.tape.reach(start + window + self.options.look_ahead)
        scores, last = self.tape.scores(start, end), self.tape.is_end(end)
        reach = self.token + (end - start) // _FRAMES_PER_TOKEN
        words, fitting = self._search(self.token, reach, scores, start)
        # The last word may be unfinished, and those in the look-ahead are not yet sure.
        sure = [word for word in words[:fitting] if last or word.end <= min(start + window, end - 1)]
        if sure:
            self.token, self.now = sure[-1].token + 1, sure[-1].end
        if fitting is None and (last or not sure):
            self.now = end if last else min([start + window, *(word.start for word in words)])
        return sure, self.now == start or (fitting is not None and len(sure) == fitting)

    def _recover(self) -> Iterator[Placed]:
        lost_at, anchor = self.now, None
        while not self.tape.is_end(self.now):
            self.tape.forget(self.now - _BACKFILL)
            if anchor := self._listen(self.now, lost_at):
                break
            self.now = self.tape.reach(self.now + _LISTENING_STEP)
        if anchor is None:
            near_the_end = len(self.script) - self.token <= _BACKFILL_TOKENS
            anchor = _Anchor(len(self.script) if near_the_end else self.token, self.now)
        yield from self._backfill(max(lost_at, anchor.time - _BACKFILL, self.tape.first), anchor, lost_at)
        self.token, self.now = anchor

    def _listen(self, start: Frames, lost_at: Frames) -> _Anchor | None:
        """The end of the first word of the first phrase of the text that the general decoder hears."""
        found = self.engine.words_in(self.tape.scores(start, start + _LISTENING))
        names = [name for name, _ in found]
        for number, (_, end) in enumerate(found[: -PHRASE + 1]):
            believed = [
                (-agreeing, abs(token - self.token), token)
                for token, agreeing in self.script.places_of(names[number:])
                if agreeing >= PHRASE + (abs(token - self.token) > _NEAR) + (abs(token - self.token) > _FAR)
            ]
            if believed and start + end > lost_at:
                return _Anchor(min(believed)[2] + 1, start + end)
        return None

    def _backfill(self, start: Frames, anchor: _Anchor, lost_at: Frames) -> list[Placed]:
        """The words that lead up to an anchor, from whichever is the first to have been said."""
        first = max(0, anchor.token - _BACKFILL_TOKENS, self.token if self.token < anchor.token else 0)
        scores = self.tape.scores(start, anchor.time).copy()
        unsilent = -ALLOWANCE - scores[:, SILENCE_STATE]
        scores[:, SILENCE_STATE] = np.maximum(scores[:, SILENCE_STATE], -ALLOWANCE)  # so a pause soaks up strays
        words, _ = self._search(first, anchor.token, scores, start, to_the_end=True, from_anywhere=True)
        placed, before = [], (self.token - 1, start if start == lost_at else -1)
        for word in words:
            if word.excess < _DOUBTFUL:
                stray = unsilent[max(0, before[1] - start) : word.start - start].clip(0).sum() > _DOUBTFUL
                placed.append(word._replace(follows=word.token == before[0] + 1 and before[1] >= 0 and not stray))
                before = word.token, word.end
        return placed

    def _search(
        self, first: int, end: int, scores: Floats, start: Frames, to_the_end: bool = False,
        from_anywhere: bool = False,
    ) -> tuple[list[Placed], int | None]:  # fmt: skip
        """The best path's words, and if it strays from the speech, how many of them come before that."""
        graph = self.script.graph(first, end)
        starts = np.flatnonzero(graph.place % 2 == 0) if from_anywhere else graph.starts
        beam = (ONE_WINDOW if to_the_end else self.options).beam
        path = search_window(
            graph, self.engine.model.tying, lambda a, b, states: scores[a:b, states], starts, 0, len(scores), beam,
            to_the_end=to_the_end,
        )  # fmt: skip
        return ([], 0) if path is None else self._read_path(graph, path, first, start)

    def _read_path(
        self, graph: ScriptGraph, path: Segments, first: int, start: Frames
    ) -> tuple[list[Placed], int | None]:
        words: list[Placed] = []
        behind, fitted, fitting = 0.0, 0, None
        for phones in np.split(path, np.flatnonzero(np.diff(graph.place[path["node"]])) + 1):
            place, variant = int(graph.place[phones["node"][0]]), graph.variant[phones["node"][0]]
            excesses = -phones["score"] - ALLOWANCE * (phones["end"] - phones["start"])
            for excess in excesses.tolist():
                behind = max(0.0, behind + excess)
                fitting = fitted if fitting is None and behind > LOST else fitting
            if place % 2:
                token = first + place // 2
                edges = start + int(phones["start"][0]), start + int(phones["end"][-1])
                words.append(Placed(token, self.script.sayings(token)[variant].words, *edges, float(excesses.sum())))
            fitted = fitted if behind else len(words)
        return words, fitting
