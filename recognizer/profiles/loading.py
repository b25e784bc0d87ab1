"""Puts an `Engine` together from a profile and the choices that users have."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from recognizer.acoustic.model_file import seed_model
from recognizer.errors import StarlingError
from recognizer.language.english import Language
from recognizer.lattice.graph import build_lattice
from recognizer.pipeline.engine import DECODERS, Engine
from recognizer.pipeline.utterance import Hearing
from recognizer.profiles.profile import Profile
from recognizer.profiles.vocabulary import entries_of
from recognizer.search.history import FoundWord
from recognizer.search.options import PRESETS
from recognizer.search.records import CANDIDATE
from recognizer.signal.normalisation import frames_of
from recognizer.signal.spectra import BANDS
from recognizer.system import kernels
from recognizer.text.commands import command_entries
from recognizer.units import Progress, no_progress

# The mixtures' share of the acoustic score; None for the share that the model was trained to have.
ACOUSTICS = {"combined": None, "network": 0.0, "mixtures": 1.0}


def load_engine(
    profile: str | None = None,
    search: str = "astar",
    preset: str = "balanced",
    acoustic: str = "combined",
    language_model: Path | None = None,
    dictionary: Path | None = None,
    progress: Progress = no_progress,
) -> Engine:
    """An engine whose kernels are ready, so that the first word is not kept waiting."""
    choices = ("search", search, DECODERS), ("preset", preset, PRESETS), ("acoustic", acoustic, ACOUSTICS)
    for kind, value, allowed in choices:
        if value not in allowed:
            raise StarlingError(f"{kind} cannot be {value!r}; choose from {', '.join(allowed)}")
    stored = None if profile is None else Profile.open(profile)
    model, words = (stored.model(), stored.words()) if stored else (seed_model(), [])
    language = replace(language_of(stored), model=language_model, dictionary=dictionary)
    forms = {word.spoken: word.written for word in words}
    if (share := ACOUSTICS[acoustic]) is not None:
        model = replace(model, mixture_share=share)
    engine = Engine(model, language.lexicon(progress), PRESETS[preset], search, forms)
    with kernels.reporting_compilation(progress):
        _run_every_kernel(engine)
    return engine


def language_of(profile: Profile | None) -> Language:
    if profile is None:
        return Language(commands=command_entries)
    read = {word for sentence in profile.sentences_read() for word in sentence}
    return Language(entries_of(profile.words()), profile.sentences(), command_entries, sorted(read))


def _run_every_kernel(engine: Engine) -> None:
    frames = frames_of(np.zeros((8, BANDS), np.float32), engine.model.shape)
    hearing = Hearing(engine, 0.0)
    hearing.feed(frames, last=True, hurried=True)
    hearing.finish(np.empty(0, np.float32))
    words = [FoundWord(len(engine.lexicon.tables.entries) - 1, 0, len(frames))]
    nothing = np.empty(0, CANDIDATE)
    build_lattice(nothing, words, engine.lexicon, engine.model.tying, engine.scores(frames), engine.options)
