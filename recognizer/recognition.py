"""`Recognizer` and `Stream`: speech to text, for programs."""

import os
from dataclasses import replace
from pathlib import Path

import numpy as np

from recognizer.acoustic.model import AcousticModel
from recognizer.acoustic.model_file import seed_model
from recognizer.engine import DECODERS, Engine
from recognizer.errors import StarlingError
from recognizer.language.english import english_lexicon
from recognizer.listener import BlockStatistics, Listener
from recognizer.results import Transcript, Utterance, Word
from recognizer.search.options import PRESETS
from recognizer.signal.spectra import BANDS
from recognizer.units import SAMPLE_RATE, Floats, Progress, no_progress

_LOWEST_RATE, _HIGHEST_RATE = 4_000, 768_000


class Stream:
    """Live recognition. Get one from `Recognizer.stream`, and use it from one thread at a time."""

    def __init__(self, listener: Listener) -> None:
        self._listener = listener

    def feed(self, samples: Floats) -> list[Utterance]:
        """Take any number of mono samples, at any scale. Returns what is new, which is often nothing."""
        samples = np.asarray(samples)
        if samples.ndim != 1 and samples.shape[1:] != (1,):
            raise StarlingError(f"samples must be mono, in one dimension, but their shape is {samples.shape}")
        return self._listener.feed(samples.ravel())

    def finish(self) -> list[Utterance]:
        """End the utterance in progress without waiting for a pause. The stream may be fed again."""
        return self._listener.finish()

    def take_statistics(self) -> list[BlockStatistics]:
        return self._listener.take_statistics()


class Recognizer:
    """Holds the models. Any number of streams and threads may share one."""

    def __init__(
        self,
        profile: str | None = None,
        *,
        search: str = "astar",
        preset: str = "balanced",
        verbatim: bool = False,
        progress: Progress | None = None,
    ) -> None:
        for kind, value, choices in ("search", search, DECODERS), ("preset", preset, PRESETS):
            if value not in choices:
                raise StarlingError(f"there is no {kind} named {value!r}; choose from {', '.join(choices)}")
        self._profile, self._search, self._options, self._verbatim = (
            profile,
            search,
            PRESETS[preset],
            verbatim,
        )
        self._progress = progress or no_progress
        self.reload()

    def reload(self) -> None:
        """Read the profile again. Streams change over at their next utterance."""
        model = seed_model()
        if self._profile is not None:
            from recognizer.profiles import Profile

            model = Profile.open(self._profile).model()
        self._engine = Engine(model, english_lexicon(progress=self._progress), self._options, self._search)

    def warm_up(self) -> None:
        """Load the kernels, compiling them if this is the first start, rather than at the first word."""
        self._progress("Preparing the decoder", 0.0)
        self.transcribe_spectra(np.zeros((20, BANDS), np.float32))
        self._progress("Preparing the decoder", 1.0)

    def stream(self, sample_rate: float = SAMPLE_RATE, written: bool = True) -> Stream:
        if not _LOWEST_RATE <= sample_rate <= _HIGHEST_RATE:
            raise StarlingError(
                f"the sample rate must be {_LOWEST_RATE} to {_HIGHEST_RATE} Hz, not {sample_rate}"
            )
        return Stream(Listener(lambda: self._engine, sample_rate))

    def transcribe(self, path: str | os.PathLike[str]) -> Transcript:
        """Raises StarlingError, naming the file, if it cannot be read."""
        from recognizer.signal.audio_file import read_blocks

        listener = Listener(lambda: self._engine, live=False)
        utterances = [utterance for block in read_blocks(Path(path)) for utterance in listener.feed(block)]
        words = tuple(word for utterance in utterances + listener.finish() for word in utterance.words)
        return Transcript(" ".join(word.word for word in words), words)

    def transcribe_spectra(self, spectra: Floats) -> list[Word]:
        return Listener(lambda: self._engine, live=False).decode_spectra(spectra)

    def with_model(self, model: AcousticModel) -> "Recognizer":
        import copy

        other = copy.copy(self)
        other._engine = replace(self._engine, model=model)
        return other
