"""`Recognizer` and `Stream`: speech to text, for programs."""

import os
from pathlib import Path

import numpy as np

from recognizer.errors import StarlingError
from recognizer.pipeline.engine import Engine
from recognizer.pipeline.listener import Heard, Listener, hear_file
from recognizer.profiles.loading import load_engine
from recognizer.results import Transcript, Utterance, Word
from recognizer.text.written import Modes, text_of, verbatim, words_of, write
from recognizer.units import HIGHEST_RATE, LOWEST_RATE, SAMPLE_RATE, Floats, Progress, no_progress

FilePath = str | os.PathLike[str]

_REWRITTEN = 3  # words


class _Scribe:
    """Writes one utterance after another, each as the continuation of the last."""

    def __init__(self, engine: Engine, as_spoken: bool) -> None:
        self._forms, self._as_spoken = engine.forms, as_spoken
        self._before, self._modes = "", Modes()

    def text_and_words(self, words: tuple[Word, ...], final: bool) -> tuple[str, tuple[Word, ...]]:
        """The text starts with any space that should part it from what came before."""
        if self._as_spoken:
            return "".join(f" {word.word}" for word in verbatim(words)), verbatim(words)
        pieces, modes, _ = write(words, self._before, self._forms, self._modes)
        if final:
            self._before, self._modes = (self._before + text_of(pieces))[-80:], modes
        return text_of(pieces), words_of(pieces)

    def utterance(self, heard: Heard) -> Utterance:
        settled = self.text_and_words(heard.words[: heard.settled], final=False)[1]
        text, words = self.text_and_words(heard.words, heard.final)
        # A number, a phrase or a mark may yet change how the last few words are written.
        certain = len(settled) if heard.final or self._as_spoken else max(0, len(settled) - _REWRITTEN)
        return Utterance(text.lstrip(" "), words, min(certain, len(words)), heard.final)


class Stream:
    """Live recognition. Get one from `Recognizer.stream`, and use it from one thread at a time."""

    def __init__(self, listener: Listener, scribe: _Scribe) -> None:
        self._listener, self._scribe = listener, scribe

    def feed(self, samples: Floats, *, hurry: bool = False) -> list[Utterance]:
        """Take any number of mono samples, at any scale. Returns what is new, which is often nothing.

        `hurry` gives up a little accuracy, and the provisional words, to catch up with a backlog.
        """
        samples = np.asarray(samples)
        if samples.dtype.kind not in "fiu" or (samples.ndim != 1 and samples.shape[1:] != (1,)):
            raise StarlingError(f"samples must be mono numbers, not {samples.dtype} of shape {samples.shape}")
        self._listener.hurried = hurry
        return [self._scribe.utterance(heard) for heard in self._listener.feed(samples.ravel())]

    def finish(self) -> list[Utterance]:
        """End the utterance in progress without waiting for a pause. The stream may be fed again."""
        return [self._scribe.utterance(heard) for heard in self._listener.finish()]


class Recognizer:
    """Holds the models. Any number of streams and threads may share one."""

    def __init__(
        self,
        profile: str | None = None,
        *,
        search: str = "astar",
        preset: str = "balanced",
        acoustic: str = "combined",
        verbatim: bool = False,
        language_model: FilePath | None = None,
        dictionary: FilePath | None = None,
        progress: Progress | None = None,
    ) -> None:
        """With no `profile`, the shipped model is used. docs/python.md describes the rest."""
        model_path, dictionary_path = (Path(path) if path else None for path in (language_model, dictionary))
        self._engine = load_engine(
            profile, search, preset, acoustic, model_path, dictionary_path, progress or no_progress
        )
        self._verbatim = verbatim

    def stream(self, sample_rate: float = SAMPLE_RATE) -> Stream:
        if not LOWEST_RATE <= sample_rate <= HIGHEST_RATE:
            raise StarlingError(f"the sample rate must be {LOWEST_RATE} to {HIGHEST_RATE} Hz, not {sample_rate}")
        return Stream(Listener(lambda: self._engine, sample_rate), _Scribe(self._engine, self._verbatim))

    def transcribe(self, path: FilePath) -> Transcript:
        """Raises StarlingError, naming the file, if it cannot be read."""
        scribe = _Scribe(self._engine, self._verbatim)
        parts = [scribe.text_and_words(heard.words, final=True) for heard in hear_file(self._engine, Path(path))]
        text = "".join(text for text, _ in parts).lstrip(" ")
        return Transcript(text, tuple(word for _, words in parts for word in words))
