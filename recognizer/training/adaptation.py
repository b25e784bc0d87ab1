"""Moves the seed model to one speaker, as far as the amount of their speech allows."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from recognizer.acoustic.mixtures import Mixtures
from recognizer.acoustic.model import AcousticModel
from recognizer.acoustic.network import Network
from recognizer.acoustic.topology import SILENCE_STATE, Tying
from recognizer.alignment.viterbi import align_scores, frame_states
from recognizer.signal.normalisation import frames_of, mean_shape
from recognizer.training.augmentation import vary_spectra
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
MIXTURE_SHARE = 0.27  # less than the seed's, since adapted mixtures are surer than they should be
EPOCHS = 8

_STEPS_AVERAGED = 10


def adapt(
    seed: AcousticModel,
    examples: list[Example],
    progress: Progress = no_progress,
    on_likelihood: OnLikelihood = no_likelihood,
) -> AcousticModel:
    """Raises StarlingError if none of the examples can be aligned."""
    model = replace(seed, shape=mean_shape([example.spectra for example in examples]))
    lessons: list[Lesson] = []
    for example in examples:
        progress("Aligning", len(lessons) / len(examples))
        segments = align_scores(example.graph, model.tying, model.frame_scores(frames_of(example.spectra, model.shape)))
        lessons.append(Lesson(example, frames_of(example.spectra, model.shape), segments))

    progress("Adapting the mixtures", 0.0)
    model = replace(model, streams=adapt_mixtures(model, lessons, on_likelihood))
    if model.network:
        network = adapt_network(model.network, model, lessons, progress, on_likelihood)
        model = replace(model, network=network, mixture_share=MIXTURE_SHARE)
    return model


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
    projection = train_discriminants(lessons, model.tying)
    features, states = aligned_features(lessons, projection, model.tying)
    return mixtures_for(projection, features, states, model.tying)


def adapt_network(
    network: Network, model: AcousticModel, lessons: list[Lesson], progress: Progress, on_likelihood: OnLikelihood
) -> Network:
    aligned = [
        (lesson.example.spectra, frame_states(lesson.segments, model.tying))
        for lesson in lessons
        if lesson.segments is not None
    ]
    steps = max(1, EPOCHS * sum(len(states) for _, states in aligned) // FRAMES_PER_STEP)
    losses: list[float] = []

    def utterances() -> Iterator[tuple[Floats, Ints]]:
        random = np.random.default_rng(0)
        while True:
            for number in random.permutation(len(aligned)):
                spectra, states = aligned[int(number)]
                yield vary_spectra(random, spectra, states, model.shape)

    def report(cross_entropy: float) -> None:
        losses.append(cross_entropy)
        progress("Adapting the network", len(losses) / steps)
        on_likelihood("Network", -float(np.mean(losses[-_STEPS_AVERAGED:])))

    return fine_tune(network, model.tying, utterances(), steps, report)
