import numpy as np
import pytest

from recognizer.acoustic.topology import monophone_tying
from recognizer.alignment.path_score import path_score
from recognizer.alignment.script_graph import build_script_graph
from recognizer.alignment.viterbi import align_scores
from recognizer.units import LOG_ZERO

TYING = monophone_tying()
GRAPH = build_script_graph([[bytes([3, 9]), bytes([4])], [bytes([20, 1, 7])]])


@pytest.mark.parametrize("length", [8, 9, 15, 24])
def test_it_is_the_aligners_score_where_no_phone_is_too_long(length):
    scores = np.random.default_rng(length).normal(size=(length, TYING.max() + 1)).astype(np.float32)
    assert path_score(GRAPH, TYING, scores) == pytest.approx(align_scores(GRAPH, TYING, scores)["score"].sum(), 1e-4)


@pytest.mark.parametrize("length", [0, 7])
def test_too_few_frames_have_no_path(length):
    assert path_score(GRAPH, TYING, np.zeros((length, TYING.max() + 1), np.float32)) == LOG_ZERO
