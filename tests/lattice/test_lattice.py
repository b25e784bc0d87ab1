import itertools
from dataclasses import replace

import numpy as np
import pytest

from recognizer.language.ngrams import estimate
from recognizer.lattice.paths import best_paths, htk_slf, with_language_model
from tests.support.speech import SENTENCE, finals, spoken


@pytest.fixture(scope="module", params=["astar", "sync"])
def evidence(engine, request):
    return finals(replace(engine, search=request.param), spoken(SENTENCE))[0].evidence


def readings(lattice, count):
    paths = list(itertools.islice(best_paths(lattice), count))
    return [score for score, _ in paths], [
        " ".join(lattice.lexicon.name(word.entry) for word in words) for _, words in paths
    ]


def test_the_n_best_are_different_in_order_and_led_by_the_answer(evidence):
    scores, texts = readings(evidence.lattice, 3)
    assert texts[0] == SENTENCE and len(set(texts)) == 3 and scores == sorted(scores, reverse=True)


def test_the_posteriors_at_any_frame_sum_to_one(evidence):
    lattice = evidence.lattice
    starts, ends = (lattice.nodes["time"][lattice.arcs[side]] for side in ("source", "target"))
    for frame in range(0, len(evidence.frames), 9):
        assert lattice.posteriors[(starts <= frame) & (frame < ends)].sum() == pytest.approx(1, abs=1e-3)


def test_another_language_model_can_change_the_answer(evidence):
    texts = readings(evidence.lattice, 200)[1]
    model = estimate([texts[1].split()] * 5000 + [[word] for word in sorted(set(" ".join(texts).split()))])
    assert readings(with_language_model(evidence.lattice, model), 1)[1] == [texts[1]]


def test_another_acoustic_model_changes_only_the_acoustic_scores(evidence):
    other = replace(evidence.engine, model=replace(evidence.engine.model, mixture_share=0.5))
    before, after = (
        evidence.lattice.arcs,
        evidence.lattice.rescored(other.scores(evidence.samples, evidence.frames), other.model.tying).arcs,
    )
    assert np.array_equal(before["language"], after["language"]) and not np.allclose(
        before["acoustic"], after["acoustic"]
    )


def test_the_htk_form_lists_every_node_and_arc(evidence):
    lattice, lines = evidence.lattice, htk_slf(evidence.lattice, "a b").splitlines()
    assert f"N={len(lattice.nodes)} L={len(lattice.arcs)}" in lines and "UTTERANCE=a_b" in lines
    assert sum(line.startswith("J=") for line in lines) == len(lattice.arcs) and any(
        "W=weather" in line for line in lines
    )
