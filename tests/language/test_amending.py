from dataclasses import replace

import numpy as np
import pytest

from recognizer.language import splicing
from recognizer.language.amending import amended
from recognizer.language.compiler import Entry, compile_lexicon
from recognizer.language.english import settled_and_recent
from recognizer.language.lexicon import REMEMBERED, follow, look_ahead
from recognizer.language.ngrams import START, estimate
from recognizer.language.tree import pronunciations_in
from tests.support.toy import toy

SHARE = 0.1
NEW = Entry(bytes([2, 5, 1]), "new", None, -4.0)
SENTENCES = [["w0", "new", "w1", "w2"], ["w3", "w3", "w4", "unsayable", "w1"], ["new"]]


@pytest.fixture(autouse=True)
def several_parts(monkeypatch):
    monkeypatch.setattr(splicing, "_AT_ONCE", 7)


def scores_along(lexicon, words):
    context, scores = lexicon.start_context, []
    for word in words:
        score, context = lexicon.step(context, word)
        scores.append(score)
    return np.array(scores)


@pytest.mark.parametrize("seed", range(6))
def test_added_entries_give_what_compiling_them_would(seed):
    problem = toy(seed, words=8)
    extra = [NEW, Entry(bytes([7, 7]), "w2", "w2"), Entry(bytes([1]), "short", None, -3.0)]
    ours, theirs = amended(problem.lexicon, extra, [], 0), compile_lexicon(problem.entries + extra, problem.ngrams)
    assert all(np.array_equal(a, b) for a, b in zip(ours.tables[2:], theirs.tables[2:], strict=True))
    assert np.array_equal(ours.tables.nodes, theirs.tables.nodes) and ours.end_entry == theirs.end_entry
    entries = range(len(ours.tables.entries))
    assert list(map(ours.name, entries)) == list(map(theirs.name, entries))
    assert pronunciations_in(ours.tables.nodes) == list(map(theirs.phones, entries))
    assert np.array_equal(ours.phone_weights > -99, theirs.phone_weights > -99)


@pytest.mark.parametrize("seed", range(6))
def test_a_sentence_gains_its_own_trigrams_share(seed):
    lexicon, own, words = toy(seed, words=8).lexicon, estimate(SENTENCES), ["w3", "w3", "w4"]
    after = amended(lexicon, [NEW._replace(word="new", score=0.0)], SENTENCES, SHARE)
    shares = SHARE * np.exp([own.word_score([START, *words[:n]], word) for n, word in enumerate(words)])
    assert np.exp(scores_along(after, words)) == pytest.approx(np.exp(scores_along(lexicon, words)) + shares, rel=1e-4)
    assert np.all(scores_along(after, SENTENCES[0]) >= np.log(SHARE) + own.sentence_scores(SENTENCES[0])[:-1] - 1e-4)
    assert not after.entries_named("unsayable")


@pytest.mark.parametrize("seed", range(3))
def test_the_look_ahead_still_bounds_every_word(seed):
    tables = amended(toy(seed, words=8).lexicon, [NEW, NEW._replace(word="new")], SENTENCES, SHARE).tables
    memory = np.zeros(64, REMEMBERED)
    for context in range(len(tables.contexts)):
        for number, node in enumerate(tables.nodes):
            best = max(follow(tables, context, entry)[0] for entry in range(node["first_entry"], node["entries_end"]))
            assert look_ahead(tables, memory, context, number) >= best - 1e-4


def test_arrays_stay_read_only_so_that_no_kernel_is_compiled_again():
    lexicon = toy(0, words=8).lexicon
    weights = lexicon.phone_weights.copy()
    weights.flags.writeable = False
    after = amended(replace(lexicon, phone_weights=weights), [NEW], SENTENCES, SHARE)
    assert not any(array.flags.writeable for array in after.tables)


def test_one_more_sentence_seldom_changes_those_that_are_compiled():
    sentences = [["word"] * 12] * 2_000
    parts = [settled_and_recent(sentences[:count]) for count in range(0, 2_000, 7)]
    assert len({len(settled) for settled, _ in parts}) == 3 and max(len(recent) for _, recent in parts) < 900
