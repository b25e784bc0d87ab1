"""Finds the utterances in a stream of spectra, so that the silence between them is never decoded.

It is a generous gate on loudness above the room's own level. Telling speech from other sounds
is left to the acoustic model.
"""

from collections import deque
from dataclasses import dataclass, replace

import numpy as np

from recognizer.signal.spectra import BANDS
from recognizer.units import SPECTRUM_RATE, Floats, Seconds

PAUSE: Seconds = 0.7  # quiet that ends an utterance
TAIL: Seconds = 0.5  # how much of that is passed on; the rest is held until the speaker goes on

LONGEST: Seconds = 45.0  # an utterance is cut here, pause or no pause, which bounds the memory that it takes

_PATIENCE: Seconds = 15.0  # after this, ever shorter pauses will do
_SHORTEST_PAUSE = 6  # spectra
_PRE_ROLL = 50  # spectra passed on from before the onset
_ONSET = 5  # loud spectra in a row that start an utterance
_SMOOTHING = 3  # spectra
_ROOM_MEMORY = 400  # spectra, whose quietest gives the room's level
_START_MARGIN, _CONTINUE_MARGIN = 1.6, 1.15  # nats above the room: 7 dB and 5 dB
_SPEECH_RANGE = 10.0  # nats: what is 43 dB below the utterance's peak counts as quiet in any room
_SPEECH_BANDS = slice(2, 32)  # 150 Hz to 4.5 kHz


@dataclass(frozen=True)
class Speech:
    """A piece of an utterance. `start` counts spectra from the stream's start; `last` ends the utterance."""

    spectra: Floats
    start: int
    last: bool
    pausing: bool = False  # the utterance will end with this piece, unless the speaker soon goes on


class Endpointer:
    """Feed it every spectrum; it returns those that belong to utterances."""

    def __init__(self, pause: Seconds = PAUSE) -> None:
        self.speaking = False
        self._pause = round(pause * SPECTRUM_RATE)
        self._tail = round(TAIL * SPECTRUM_RATE)
        self._now = 0
        self._recent: deque[float] = deque(maxlen=_SMOOTHING)
        self._quietest: deque[tuple[int, float]] = deque()  # (time, level), both rising
        self._held: deque[Floats] = deque()
        self._run = 0  # quiet spectra in a row while speaking, loud ones while not
        self._peak = 0.0
        self._onset = 0

    def feed(self, spectra: Floats) -> list[Speech]:
        pieces = []
        for spectrum, level in zip(spectra, spectra[:, _SPEECH_BANDS].mean(axis=1).tolist(), strict=True):
            self._now += 1
            self._held.append(spectrum)
            self._recent.append(level)
            level = sum(self._recent) / len(self._recent)
            room = self._room_level(level)
            if self.speaking:
                self._peak = max(self._peak, level)
                quiet = level < max(room + _CONTINUE_MARGIN, self._peak - _SPEECH_RANGE)
                self._run = self._run + 1 if quiet else 0
                if self._run >= self._pause:
                    pieces += self.finish()
                elif self._run >= self._pause_to_cut_at():
                    pieces.append(self._release(last=True))
                    self._onset, self._run = self._now, min(self._run, self._tail - 1)
                elif self._run == self._tail:
                    pieces.append(replace(self._release(last=False), pausing=True))
            else:
                self._run = self._run + 1 if level > room + _START_MARGIN else 0
                if len(self._held) > _PRE_ROLL + _ONSET:
                    self._held.popleft()
                if self._run >= _ONSET:
                    self.speaking, self._run, self._peak, self._onset = True, 0, level, self._now
        if self.speaking and self._held and self._run < self._tail:
            pieces.append(self._release(last=False))
        return pieces

    def finish(self) -> list[Speech]:
        """End the utterance in progress, if there is one."""
        # A word that was trimmed to its edges has no quiet to stand out from.
        trimmed = _ONSET < self._now == len(self._held)
        if not self.speaking and not trimmed:
            return []
        pausing = self.speaking and self._run >= self._tail
        self.speaking, self._run = False, 0
        if pausing:  # what is held may yet be wanted, before the next onset
            return [Speech(np.empty((0, BANDS), np.float32), self._now - len(self._held), True)]
        return [self._release(last=True)]

    def _pause_to_cut_at(self) -> float:
        length = (self._now - self._onset) / SPECTRUM_RATE
        if length >= LONGEST:
            return 0
        return max(_SHORTEST_PAUSE, self._pause * (2 - length / _PATIENCE))

    def _release(self, last: bool) -> Speech:
        spectra = np.array(self._held, np.float32).reshape(-1, BANDS)
        self._held.clear()
        return Speech(spectra, self._now - len(spectra), last)

    def _room_level(self, level: float) -> float:
        while self._quietest and self._quietest[-1][1] >= level:
            self._quietest.pop()
        self._quietest.append((self._now, level))
        if self._quietest[0][0] <= self._now - _ROOM_MEMORY:
            self._quietest.popleft()
        return self._quietest[0][1]
