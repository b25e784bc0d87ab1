import numpy as np
import pytest

from recognizer.acoustic.topology import SILENCE_STATE
from recognizer.language.phones import SILENCE
from recognizer.search.astar.blocks import AStarDecoder
from recognizer.search.astar.heuristic import PhoneticGraph
from recognizer.search.options import SearchOptions
from recognizer.search.reference import decode_exhaustively
from recognizer.units import LOG_ZERO
from tests.support.toy import NO_PRUNING, STATES, toy


def decode(problem, options, piece=1000):
    decoder = AStarDecoder(problem.lexicon, problem.tying, options)
    found = []
    for start in range(0, len(problem.scores), piece):
        found += decoder.feed(problem.scores[start : start + piece])
    result = decoder.finish()
    return found + result.words, result.acoustic + result.language


@pytest.mark.parametrize("seed", range(12))
def test_without_pruning_it_finds_the_exhaustive_score(seed):
    problem = toy(seed, frames=[14, 30, 52][seed // 4])
    if seed % 2:
        problem.scores[5:40, SILENCE_STATE] += 3  # a pause longer than one silence may last
    options = NO_PRUNING._replace(block=[3, 10][seed % 2], language_weight=1.5, word_penalty=seed % 3 / 2)
    expected, _ = decode_exhaustively(problem.entries, problem.ngrams, problem.tying, problem.scores, options)
    assert decode(problem, options)[1] == pytest.approx(expected, abs=1e-3)


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("beam", [2.0, 1e4])
def test_the_heuristic_never_underestimates(seed, beam):
    """No string of words, under its own triphones, beats the estimate at any of its phone boundaries."""
    problem, random = toy(seed, frames=20), np.random.default_rng(seed)
    graph = PhoneticGraph(problem.tying, problem.lexicon.phone_weights, 0.0)
    estimates = graph.estimate(graph.node_scores(problem.scores), beam)
    choices = [entry.phones for entry in problem.entries] + [bytes([SILENCE])]
    for _ in range(30):
        phones = np.array(list(b"".join(choices[n] for n in random.integers(len(choices), size=14))))
        states = problem.tying[phones[:-2], phones[1:-1], phones[2:]].ravel()
        best = np.zeros(len(states))
        for time in reversed(range(len(problem.scores))):
            best = problem.scores[time, states] + np.maximum(best, np.append(best[1:], -np.inf))
            assert np.all(best[::2] <= estimates.from_node[time, phones[1:-1], phones[2:]] + 1e-3)
            assert best.max() <= estimates.from_anywhere[time] + 1e-3


def test_the_result_does_not_depend_on_how_the_scores_arrive():
    problem = toy(1, frames=300)
    assert decode(problem, SearchOptions(), piece=7) == decode(problem, SearchOptions())


def test_asking_for_provisional_words_changes_nothing():
    problem = toy(2, frames=200)
    decoder = AStarDecoder(problem.lexicon, problem.tying, SearchOptions())
    found, guesses = [], []
    for piece in np.split(problem.scores, 40):
        found += decoder.feed(piece)
        guesses += decoder.provisional()
    assert guesses
    assert found + decoder.finish().words == decode(problem, SearchOptions())[0]


def test_words_settle_early_and_follow_each_other_without_gaps():
    problem = toy(3, frames=3000)
    decoder = AStarDecoder(problem.lexicon, problem.tying, SearchOptions(beam=6.0))
    early = decoder.feed(problem.scores)
    found = early + decoder.finish().words
    assert early[-1].end > 2800
    assert [word.start for word in found[1:]] == [word.end for word in found[:-1]]
    assert found[-1].end == 3000


def test_the_limits_hold():
    problem = toy(4, frames=200, words=30)
    options = SearchOptions(beam=100.0, stack_limit=64, carry_limit=5, expansion_limit=300)
    decoder = AStarDecoder(problem.lexicon, problem.tying, options)
    assert problem.names(decoder.feed(problem.scores) + decoder.finish().words)
    assert 32 < max(report.stack_size for report in decoder.reports) <= 64
    assert max(report.expansions for report in decoder.reports) <= 300


def test_text_survives_a_stack_that_runs_dry():
    problem = toy(5, frames=400)
    problem.scores[200:205] = LOG_ZERO
    found, _ = decode(problem, SearchOptions())
    assert problem.names([word for word in found if word.end < 150])
    assert problem.names([word for word in found if word.start > 250])


def test_no_frames_give_no_words():
    problem = toy(6)
    decoder = AStarDecoder(problem.lexicon, problem.tying, SearchOptions())
    assert problem.names(decoder.feed(np.empty((0, STATES), np.float32)) + decoder.provisional()) == []
    assert problem.names(decoder.finish().words) == []
