"""Moves the seed model to one speaker, as far as the amount of their speech allows."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from recognizer.acoustic.mixtures import Mixtures
from recognizer.acoustic.model import AcousticModel, FrontEnd
from recognizer.acoustic.topology import SILENCE_STATE, Tying
from recognizer.alignment.viterbi import align_scores, frame_states
from recognizer.signal.encoder import encoder_frames
from recognizer.signal.normalisation import mean_shape
from recognizer.training.augmentation import mask_encoded, vary_samples, vary_spectra
from recognizer.training.examples import Example
from recognizer.training.fine_tuning import FRAMES_PER_STEP, fine_tune
from recognizer.training.flat_start import Lesson, OnLikelihood, aligned_features, no_likelihood, train_discriminants
from recognizer.training.genones import mixtures_for
from recognizer.training.reestimation import accumulate, update
from recognizer.training.speaker_transform import transform_features
from recognizer.units import FRAME_RATE, Floats, Ints, Progress, Seconds, no_progress

# How much speech each step needs.
TRANSFORM_FROM: Seconds = 20
MAP_FROM: Seconds = 90
REGROW_FROM: Seconds = 30 * 60

MAP_PRIOR_FRAMES = 60.0
# For the network: epochs, and the pace. On the encoder, short hard training and a step back do best.
_SCHEDULES = {FrontEnd.FILTER_BANK: (8, 1.0), FrontEnd.ENCODER: (4, 4.5)}
_SHARES_KEPT = {FrontEnd.FILTER_BANK: 1.0, FrontEnd.ENCODER: 0.7}

_ADAPTED_MIXTURES = 0.77  # of the seed's mixtures' share, since adapted ones are surer than they should be
_REVISION_EPOCHS, _REVISION_PACE = 3, 0.4  # of the pace above
_STEPS_AVERAGED = 10


class Pupil:
    """One speaker's examples, aligned by the seed, and what can be learnt from them."""

    def __init__(
        self, seed: AcousticModel, progress: Progress = no_progress, on_likelihood: OnLikelihood = no_likelihood
    ) -> None:
        self._seed, self._progress, self._on_likelihood = seed, progress, on_likelihood
        self._random = np.random.default_rng(0)
        self._lessons: list[Lesson] = []
        self._altered: dict[Example, tuple[Floats, Ints]] = {}

    def adapt(self, examples: list[Example]) -> AcousticModel:
        """Raises StarlingError if none of the examples can be aligned."""
        if self._seed.front_end is FrontEnd.FILTER_BANK:
            self._seed = replace(self._seed, shape=mean_shape([example.spectra for example in examples]))
        trained = self._trained(self._seed, self._align(examples), *_SCHEDULES[self._seed.front_end])
        return part_way(self._seed, trained, _SHARES_KEPT[self._seed.front_end])

    def revise(self, model: AcousticModel, examples: list[Example]) -> AcousticModel:
        """Go on gently with a few more examples, and as many of the earlier ones, lest those be forgotten."""
        earlier, new = list(self._lessons), self._align(examples)
        again = [earlier[n] for n in self._random.permutation(len(earlier))[: len(new)]]
        pace = _REVISION_PACE * _SCHEDULES[model.front_end][1] * _SHARES_KEPT[model.front_end]
        return self._trained(model, new + again, _REVISION_EPOCHS, pace) if new else model

    def _align(self, examples: list[Example]) -> list[Lesson]:
        lessons, seed = [], self._seed
        for number, example in enumerate(examples):
            self._progress("Aligning", number / len(examples))
            frames = seed.frames(example.samples())
            if (segments := align_scores(example.graph, seed.tying, seed.frame_scores(frames))) is not None:
                lessons.append(Lesson(example, frames.astype(np.float16), segments))
        self._lessons += lessons
        return lessons

    def _trained(self, model: AcousticModel, lessons: list[Lesson], epochs: float, pace: float) -> AcousticModel:
        self._progress("Adapting the mixtures", 0.0)
        model = replace(model, streams=adapt_mixtures(self._seed, self._lessons, self._on_likelihood))
        if not model.network:
            return model
        steps = max(1, round(epochs * sum(len(lesson.frames) for lesson in lessons) / FRAMES_PER_STEP))
        losses: list[float] = []

        def report(cross_entropy: float) -> None:
            losses.append(cross_entropy)
            self._progress("Adapting the network", len(losses) / steps)
            self._on_likelihood("Network", -float(np.mean(losses[-_STEPS_AVERAGED:])))

        network = fine_tune(model.network, model.tying, self._endlessly(lessons), steps, report, pace)
        return replace(model, network=network, mixture_share=_ADAPTED_MIXTURES * self._seed.mixture_share)

    def _endlessly(self, lessons: list[Lesson]) -> Iterator[tuple[Floats, Ints]]:
        while True:
            yield from (self._version_of(lessons[n]) for n in self._random.permutation(len(lessons)))

    def _version_of(self, lesson: Lesson) -> tuple[Floats, Ints]:
        """The encoder is dear, so it makes only one altered version of each example."""
        assert lesson.segments is not None
        random, example = self._random, lesson.example
        frames, states = lesson.frames, frame_states(lesson.segments, self._seed.tying)
        if self._seed.front_end is FrontEnd.FILTER_BANK:
            return vary_spectra(random, example.spectra, states, self._seed.shape)
        if random.uniform() < 0.5:
            if example not in self._altered:
                samples, states = vary_samples(random, example.samples(), states)
                self._altered[example] = encoder_frames(samples).astype(np.float16), states
            frames, states = self._altered[example]
        return mask_encoded(random, frames), states[: len(frames)]


def part_way(seed: AcousticModel, adapted: AcousticModel, share: float) -> AcousticModel:
    """A model whose network has moved only this share of the way from the seed to the speaker."""
    if not (seed.network and adapted.network):
        return adapted
    layers = tuple(
        replace(
            old,
            weights=old.weights + share * (new.weights - old.weights),
            bias=old.bias + share * (new.bias - old.bias),
        )
        for old, new in zip(seed.network.layers, adapted.network.layers, strict=True)
    )
    return replace(adapted, network=replace(seed.network, layers=layers))


def adapt_mixtures(model: AcousticModel, lessons: list[Lesson], on_likelihood: OnLikelihood) -> tuple[Mixtures, ...]:
    """The seed's streams, adapted; and with enough speech, beside them, one grown from that speech alone."""
    seconds = sum(len(lesson.frames) for lesson in lessons if lesson.segments is not None) / FRAME_RATE
    streams = [
        _adapt_stream(stream, model.tying, lessons, seconds, on_likelihood) if stream.slopes is None else stream
        for stream in model.streams
    ]
    if seconds >= REGROW_FROM:
        streams.append(_regrow(model, lessons))
    return tuple(streams)


def _adapt_stream(
    mixtures: Mixtures, tying: Tying, lessons: list[Lesson], seconds: Seconds, on_likelihood: OnLikelihood
) -> Mixtures:
    features, states = aligned_features(lessons, mixtures.projection, tying)
    speech = states != SILENCE_STATE
    for _ in range(2 if seconds >= TRANSFORM_FROM else 0):
        mixtures = transform_features(mixtures, features[speech] + mixtures.offset, states[speech])
        features, _ = aligned_features(lessons, mixtures.projection, tying)
    prior = mixtures
    for _ in range(3 if seconds >= MAP_FROM else 0):
        statistics = accumulate(mixtures, features + mixtures.offset, states)
        on_likelihood("Mixtures", statistics.log_likelihood)
        mixtures = update(prior, statistics, MAP_PRIOR_FRAMES)
    return mixtures


def _regrow(model: AcousticModel, lessons: list[Lesson]) -> Mixtures:
    projection = train_discriminants(lessons, model.tying, model.front_end)
    features, states = aligned_features(lessons, projection, model.tying)
    return mixtures_for(projection, features, states, model.tying)
