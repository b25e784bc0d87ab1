import numpy as np
import pytest

from recognizer.acoustic.topology import SILENCE_STATE
from recognizer.search.options import Bound, SearchOptions, Smearing
from recognizer.search.reference import decode_exhaustively
from recognizer.search.sync.reference_times import SyncDecoder
from recognizer.units import LOG_ZERO
from tests.support.toy import NO_PRUNING, STATES, toy


def decode(problem, options, piece=1000):
    decoder = SyncDecoder(problem.lexicon, problem.tying, options)
    found = []
    for start in range(0, len(problem.scores), piece):
        found += decoder.feed(problem.scores[start : start + piece])
        decoder.provisional()
    result = decoder.finish()
    return found + result.words, result.acoustic + result.language


@pytest.mark.parametrize("seed", range(12))
def test_without_pruning_it_finds_the_exhaustive_score(seed):
    problem = toy(seed, frames=[14, 30, 44][seed // 4])
    if seed % 2:
        problem.scores[5:40, SILENCE_STATE] += 3
    options = NO_PRUNING._replace(
        language_weight=1.5, word_penalty=seed % 3 / 2, smearing=seed % len(Smearing), bound=seed // 2 % len(Bound)
    )
    expected, _ = decode_exhaustively(problem.entries, problem.ngrams, problem.tying, problem.scores, options)
    assert decode(problem, options)[1] == pytest.approx(expected, abs=1e-3)


def test_summing_paths_scores_more_than_the_best_of_them():
    problem = toy(1, frames=40)
    assert decode(problem, NO_PRUNING._replace(forward=True))[1] > decode(problem, NO_PRUNING)[1] + 1


def test_the_result_does_not_depend_on_how_the_scores_arrive():
    problem = toy(1, frames=300)
    (first, score), (second, same) = decode(problem, SearchOptions(), 7), decode(problem, SearchOptions())
    assert first == second
    assert score == pytest.approx(same)


def test_words_settle_early_and_follow_each_other_without_gaps():
    problem = toy(3, frames=1000)
    decoder = SyncDecoder(problem.lexicon, problem.tying, SearchOptions(beam=6.0))
    early = decoder.feed(problem.scores)
    found = early + decoder.finish().words
    assert early[-1].end > 700
    assert [word.start for word in found[1:]] == [word.end for word in found[:-1]]
    assert found[-1].end == 1000


def test_the_stack_size_limit_holds():
    problem = toy(4, frames=100, words=30)
    decoder = SyncDecoder(problem.lexicon, problem.tying, SearchOptions(beam=50.0, stack_size=5))
    decoder.feed(problem.scores)
    decoder.finish()
    assert max(report.stack_size for report in decoder.reports) == 5


def test_text_survives_when_every_path_is_pruned():
    problem = toy(5, frames=400)
    problem.scores[200:205] = LOG_ZERO
    found, _ = decode(problem, SearchOptions())
    assert problem.names([word for word in found if word.end < 150])
    assert problem.names([word for word in found if word.start > 250])


def test_no_frames_give_no_words():
    problem = toy(6)
    decoder = SyncDecoder(problem.lexicon, problem.tying, SearchOptions())
    assert problem.names(decoder.feed(np.empty((0, STATES), np.float32)) + decoder.finish().words) == []
