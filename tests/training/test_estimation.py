import numpy as np
import pytest

from recognizer.acoustic.network import Layer, Wiring
from recognizer.signal.cepstra import cepstra_with_differences
from recognizer.signal.normalisation import FRAME_WIDTH
from recognizer.training.baum_welch import state_occupancies
from recognizer.training.conditional import conditioned
from recognizer.training.discriminants import estimate_discriminants
from recognizer.training.fine_tuning import backward, forward
from recognizer.training.genones import cluster_states, genones, tied_mixtures
from recognizer.training.reestimation import accumulate, fit, single_gaussians, update
from recognizer.training.speaker_transform import transform_features

PROJECTION = cepstra_with_differences()[:, :3]


def speech(seed=0):
    """Six states in runs of five frames. States 0 and 1 sound alike, as do 2 and 3, and 4 and 5."""
    random, states = np.random.default_rng(seed), np.tile(np.repeat([0, 2, 4, 1, 3, 5], 5), 80)
    return (random.normal(size=(len(states), 3)) + 5 * np.eye(3)[states // 2]).astype(np.float32), states


@pytest.mark.parametrize("seed", range(3))
def test_re_estimation_never_lowers_the_likelihood(seed):
    data, likelihoods = speech(seed), []
    mixtures = tied_mixtures(PROJECTION, *data, np.arange(6) % 2, 4)
    for _ in range(6):
        likelihoods.append((statistics := accumulate(mixtures, *data)).log_likelihood)
        mixtures = update(mixtures, statistics)
    assert np.all(np.diff(likelihoods) > -1e-5) and likelihoods[-1] > likelihoods[0]


def test_genones_group_the_states_that_sound_alike_and_fit_better_than_one_codebook():
    data = speech()
    split = genones(tied_mixtures(PROJECTION, *data, np.zeros(6, int), 8), *data, count=3, size=2)
    assert split.codebooks.tolist() == [0, 0, 1, 1, 2, 2] and split.means.shape == (3, 2, 3)
    tied = tied_mixtures(PROJECTION, *data, np.zeros(6, int), 2)
    assert accumulate(split, *data).log_likelihood > accumulate(tied, *data).log_likelihood


def test_states_of_different_codebooks_never_merge():
    assert cluster_states(np.ones((4, 3)), np.array([0, 1, 0, 1]), wanted=1).tolist() == [0, 1, 0, 1]


def test_baum_welch_moves_frames_that_the_alignment_misplaced():
    features, states = speech()
    times, near, shares = state_occupancies(
        single_gaussians(PROJECTION, features, states, 6), features, np.roll(states, 1)
    )
    assert np.bincount(times, shares) == pytest.approx(1, abs=1e-4)
    assert shares[near == states[times]].sum() > 0.98 * len(states)


def test_conditional_gaussians_find_the_dependence_on_the_earlier_frame():
    earlier, states = speech()
    now = 0.8 * earlier + np.random.default_rng(9).normal(0, 0.3, earlier.shape).astype(np.float32)
    mixtures = conditioned(single_gaussians(PROJECTION, now, states, 6), np.hstack([now, earlier]), states)
    assert mixtures.slopes == pytest.approx(0.8, abs=0.08)


def test_discriminants_ignore_a_loud_direction_that_tells_nothing():
    features, states = speech()
    inputs = np.column_stack([features, np.random.default_rng(1).normal(0, 10, len(states))])
    assert np.abs(estimate_discriminants(inputs, states, 2)[3]).max() < 0.01


def test_a_speaker_transform_undoes_a_shift_and_a_scale():
    features, states = speech()
    mixtures = fit(single_gaussians(PROJECTION, features, states, 6), features, states, 1)[0]
    moved = transform_features(mixtures, 2 * features + 1, states)
    assert moved.offset == pytest.approx(-0.5, abs=0.1)
    assert moved.projection == pytest.approx(PROJECTION / 2, abs=0.01)


def test_back_propagation_agrees_with_finite_differences():
    random = np.random.default_rng(0)
    plan = [
        (Wiring(1, 1, 3, 20, 10, True, False), 120, 4), (Wiring(0, 0, 1, 3, 1, True, False), 12, 5),
        (Wiring(2, 0, 2, 1, 1, False, False), 10, 3), (Wiring(0, 1, 2, 1, 1, True, True), 6, 5),
    ]  # fmt: skip
    layers = [
        Layer(wiring, random.normal(size=(rows, columns)), random.normal(size=columns))
        for wiring, rows, columns in plan
    ]
    frames, direction = random.normal(size=(12, 2, FRAME_WIDTH)), random.normal(size=(7, 2, 5))
    logits, memory = forward(layers, frames)
    arrays = [array for layer in layers for array in (layer.weights, layer.bias)]
    for array, gradient in zip(arrays, backward(layers, memory, direction, len(layers)), strict=True):
        array += (change := 1e-7 * random.normal(size=array.shape))
        assert np.sum((forward(layers, frames)[0] - logits) * direction) == pytest.approx(
            np.sum(gradient * change), rel=1e-3
        )
        array -= change
