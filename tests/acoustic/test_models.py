import contextlib
import io
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from recognizer import StarlingError
from recognizer.acoustic.model import FrontEnd, Scorer
from recognizer.acoustic.model_file import load_model, model_bytes, seed_model
from recognizer.signal.normalisation import FRAME_WIDTH
from tests.support.speech import SENTENCE, speak
from tests.support.tiny_model import tiny_model

FRAMES = np.random.default_rng(0).normal(0, 2, (90, FRAME_WIDTH)).astype(np.float32)


def frames_for(front_end):
    return np.resize(FRAMES / 4, (len(FRAMES), front_end.width))


@pytest.mark.parametrize("share", [0.0, 0.3, 1.0])
@pytest.mark.parametrize("front_end", FrontEnd)
def test_scores_do_not_depend_on_how_the_frames_arrive(share, front_end):
    model, frames = replace(seed_model(front_end), mixture_share=share), frames_for(front_end)
    scorer = Scorer(model)
    pieces = [scorer.feed(piece) for piece in np.array_split(frames, 23)] + [scorer.feed(frames[:0], last=True)]
    np.testing.assert_allclose(np.concatenate(pieces), Scorer(model).feed(frames, last=True), atol=5e-3)


@pytest.mark.parametrize("exponent", [1.0, 0.7])
@pytest.mark.parametrize("conditional", [False, True])
def test_mixtures_follow_the_papers_formula(exponent, conditional):
    stream = tiny_model().streams[0]
    slopes = np.full_like(stream.means, 0.4) if conditional else None
    now, earlier = FRAMES[0, :2] / 4, FRAMES[1, :2] / 4
    errors = now - stream.means - (0.4 * earlier if conditional else 0)
    gaussians = np.prod(np.exp(-(errors**2) / stream.variances / 2) / np.sqrt(2 * np.pi * stream.variances), axis=2)
    expected = np.log(np.sum(stream.weights * gaussians[stream.codebooks] ** exponent, axis=1))
    features = np.r_[now, earlier] if conditional else now
    assert replace(stream, exponent=exponent, slopes=slopes).log_likelihoods(features[None])[0] == pytest.approx(
        expected, abs=1e-4
    )


def test_a_model_survives_its_file(tmp_path):
    (tmp_path / "m.npz").write_bytes(model_bytes(seed_model()))
    np.testing.assert_array_equal(
        *(model.frame_scores(frames_for(FrontEnd.ENCODER)) for model in (load_model(tmp_path / "m.npz"), seed_model()))
    )


def rewritten(path, **changes):
    np.savez(path, **dict(np.load(io.BytesIO(model_bytes(tiny_model())))) | changes)
    return path


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"format": 3}, "newer"),
        ({"tying": tiny_model().tying + 1}, "tying is out of range"),
        ({"stream0.codebooks": np.full(79, -1)}, "codebooks is out of range"),
        ({"stream0.means": np.full((5, 3, 2), np.nan)}, "means is out of range"),
        ({"stream0.weights": np.ones((79, 4))}, "wrong shape"),
        ({"shape": np.array([print], object)}, "damaged"),
    ],
)
def test_a_model_that_could_mislead_a_kernel_or_run_code_is_refused(tmp_path, changes, cause):
    with pytest.raises(StarlingError, match=cause):
        load_model(rewritten(tmp_path / "m.npz", **changes))


@settings(max_examples=60)
@given(place=st.floats(0, 0.999), value=st.integers(0, 255))
def test_a_mangled_model_scores_or_is_refused(tmp_path_factory, place, value):
    data, path = bytearray(model_bytes(tiny_model())), tmp_path_factory.getbasetemp() / "mangled.npz"
    data[int(place**0.02 * len(data))] = value  # mostly near the end, where the archive's index is
    path.write_bytes(data)
    with contextlib.suppress(StarlingError):
        assert np.isfinite(Scorer(load_model(path)).feed(FRAMES, True)).all()


def test_the_graph_scores_a_passage_as_numpy_does():
    model = seed_model()
    frames = model.frames(speak(SENTENCE))
    plain, quick = Scorer(model).feed(frames, last=True), model.frame_scores(frames)
    likely = plain > plain.max(axis=1, keepdims=True) - 3
    assert 0 < np.abs(plain - quick)[likely].mean() < 0.03 and np.abs(plain - quick)[likely].max() < 0.3
