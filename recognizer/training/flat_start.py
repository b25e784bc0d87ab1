"""Trains mixture HMMs from nothing: phoneme models first, then tied cross-word triphones.

Every stage alternates aligning the examples with re-estimating the mixtures on that alignment.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from recognizer.acoustic.mixtures import Mixtures
from recognizer.acoustic.model import MIXTURE_SCALES, AcousticModel, FrontEnd
from recognizer.acoustic.topology import SILENCE_STATE, Tying, monophone_tying
from recognizer.alignment.viterbi import ONE_WINDOW, Segments, align, frame_states
from recognizer.errors import StarlingError
from recognizer.language.phones import SILENCE
from recognizer.signal import cepstra
from recognizer.signal.normalisation import frames_of, mean_shape
from recognizer.training.discriminants import estimate_discriminants
from recognizer.training.examples import Example
from recognizer.training.genones import mixtures_for
from recognizer.training.reestimation import fit, single_gaussians
from recognizer.training.state_trees import grow_trees, untied
from recognizer.units import FRAME_RATE, Floats, Ints, Progress, no_progress

# Told the name of the stage and the log likelihood of a frame after each pass.
OnLikelihood = Callable[[str, float], None]

DISCRIMINANTS = 40

_PHONEME_SIZES = (1, 1, 1, 1, 2, 2, 2, 4, 4, 8, 8)  # Gaussians a state, pass by pass
_MOST_STATES, _MOST_GAUSSIANS, _FRAMES_PER_GAUSSIAN = 1400, 16, 60


@dataclass
class Lesson:
    """An example in training: its frames and its latest alignment, if it has one."""

    example: Example
    frames: Floats
    segments: Segments | None = None

    def features(self, projection: Floats) -> Floats:
        return cepstra.features_of(self.frames, projection)


def no_likelihood(stage: str, likelihood: float) -> None:
    """The `OnLikelihood` of a caller who does not watch."""


def flat_start(
    examples: list[Example], progress: Progress = no_progress, on_likelihood: OnLikelihood = no_likelihood
) -> AcousticModel:
    """Mixtures trained on these examples alone, as in the papers."""
    return train_mixtures(examples, progress, on_likelihood)[0]


def train_mixtures(
    examples: list[Example], progress: Progress, on_likelihood: OnLikelihood
) -> tuple[AcousticModel, list[Lesson]]:
    """The model, whose size follows the amount of speech, and the examples as it aligns them."""
    shape = mean_shape([example.spectra for example in examples])
    lessons = [Lesson(example, frames_of(example.spectra, shape)) for example in examples]
    frames = sum(len(lesson.frames) for lesson in lessons)
    state_count = min(_MOST_STATES, round(1.2 * frames**0.5))
    size = int(np.clip(frames / (state_count * _FRAMES_PER_GAUSSIAN), 2, _MOST_GAUSSIANS))
    passes = iter(np.linspace(0, 1, len(_PHONEME_SIZES) + 6)[1:] ** 2)

    def report(stage: str, likelihood: float) -> None:
        on_likelihood(stage, likelihood)
        progress("Training from a flat start", float(next(passes)))

    # The early stages need little speech, and short examples are the easiest to align from nothing.
    by_length = sorted(lessons, key=lambda lesson: len(lesson.frames))
    tying, mixtures = (monophone_tying(), train_phonemes(_some(by_length[: len(lessons) * 2 // 3 + 1], 1), report))
    realign(some := _some(lessons, 4), mixtures, tying)
    tying, mixtures = train_triphones(some, mixtures.projection, state_count // 2, (2, min(6, size)), report)
    projection = train_discriminants(some, tying)
    realign(lessons, mixtures, tying)
    tying, mixtures = train_triphones(lessons, projection, state_count, (size // 2, size), report)
    features, states = aligned_features(lessons, projection, tying)
    if size < _MOST_GAUSSIANS:  # too little speech for each state to have a full codebook of its own
        mixtures = mixtures_for(projection, features, states, tying)
    mixtures, likelihood = fit(mixtures, features, states, mixtures.means.shape[1])
    report("Triphones", likelihood)
    return AcousticModel(tying, shape, (mixtures,)), lessons


def aligned_features(
    lessons: list[Lesson], projection: Floats, tying: Tying, precision: type = np.float32
) -> tuple[Floats, Ints]:
    """The features and states of all frames of the lessons that have an alignment."""
    aligned = [(lesson, lesson.segments) for lesson in lessons if lesson.segments is not None]
    if not aligned:
        raise StarlingError("none of the speech could be aligned with its text")
    ends = np.cumsum([len(lesson.frames) for lesson, _ in aligned])
    features: Floats = np.empty((ends[-1], projection.shape[1]), precision)
    for (lesson, _), end in zip(aligned, ends, strict=True):
        features[end - len(lesson.frames) : end] = lesson.features(projection)
    return features, np.concatenate([frame_states(segments, tying) for _, segments in aligned])


def realign(lessons: list[Lesson], mixtures: Mixtures, tying: Tying, sliding: bool = True) -> None:
    """Align each lesson anew: near its last alignment if it can be, else freely."""
    for lesson in lessons:
        features = lesson.features(mixtures.projection) + mixtures.offset

        def scores(start: int, end: int, states: Ints, features: Floats = features) -> Floats:
            return MIXTURE_SCALES[FrontEnd.FILTER_BANK] * mixtures.log_likelihoods(features[start:end], states)

        graph, segments = lesson.example.graph, None
        if sliding:
            segments = align(graph, tying, scores, len(features), previous=lesson.segments)
        lesson.segments = align(graph, tying, scores, len(features), ONE_WINDOW) if segments is None else segments


def train_phonemes(lessons: list[Lesson], on_likelihood: OnLikelihood) -> Mixtures:
    """Context-independent models from a flat start. Leaves the lessons aligned."""
    tying, projection = monophone_tying(), cepstra.cepstra_with_differences()
    features = np.concatenate([lesson.features(projection) for lesson in lessons])
    states = np.concatenate([_share_out_evenly(lesson, tying) for lesson in lessons])
    mixtures = single_gaussians(projection, features, states, int(tying.max()) + 1)
    for size in _PHONEME_SIZES:
        # Young models would lead a single survivor astray.
        realign(lessons, mixtures, tying, sliding=size > 2)
        mixtures, likelihood = fit(mixtures, *aligned_features(lessons, projection, tying), size)
        on_likelihood("Phonemes", likelihood)
    return mixtures


def train_triphones(
    lessons: list[Lesson], projection: Floats, state_count: int, sizes: tuple[int, ...], on_likelihood: OnLikelihood
) -> tuple[Tying, Mixtures]:
    """Tie states on the lessons' alignments, then make a pass, realigning, for each mixture size."""
    features, untied_states = aligned_features(lessons, projection, untied())
    tying = grow_trees(features, untied_states, state_count)
    mixtures = single_gaussians(projection, features, tying.ravel()[untied_states], int(tying.max()) + 1)
    for size in sizes:
        mixtures, likelihood = fit(mixtures, *aligned_features(lessons, projection, tying), size)
        on_likelihood("Triphones", likelihood)
        realign(lessons, mixtures, tying)
    return tying, mixtures


def train_discriminants(lessons: list[Lesson], tying: Tying, front_end: FrontEnd = FrontEnd.FILTER_BANK) -> Floats:
    """The projection from a window of frames to discriminant features."""
    if front_end is FrontEnd.ENCODER:  # its window is so wide that an hour of it would take 400 MB in single precision
        inputs = aligned_features(lessons, window := cepstra.encoder_in_window(), tying, np.float16)
    else:
        inputs = aligned_features(lessons, window := cepstra.cepstra_in_window(), tying)
    return window @ estimate_discriminants(*inputs, DISCRIMINANTS)


def _some(lessons: list[Lesson], hours: float) -> list[Lesson]:
    """An even sample of about this much speech."""
    return lessons[:: max(1, round(sum(len(lesson.frames) for lesson in lessons) / (hours * 3600 * FRAME_RATE)))]


def _share_out_evenly(lesson: Lesson, tying: Tying) -> Ints:
    """The first guess at the frames' states: the quiet ones are silence, and the phones share the rest."""
    loudness = lesson.frames.mean(axis=1)
    quiet, loud = np.percentile(loudness, [3, 90])
    speech = loudness >= quiet + 0.2 * (loud - quiet)
    phones = list(b"".join(pronunciations[0] for pronunciations in lesson.example.pronunciations))
    spoken = tying[SILENCE, phones, SILENCE].ravel()
    states = np.full(len(loudness), SILENCE_STATE)
    states[speech] = spoken[np.arange(speech.sum()) * len(spoken) // speech.sum()]
    return states
