import contextlib
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from recognizer import StarlingError
from recognizer.inspection import curves
from recognizer.inspection.theories import said_by, stack_before, steps_at
from recognizer.inspection.trace import trace_utterance
from recognizer.inspection.trace_file import load_trace, save_trace
from tests.support.speech import SENTENCE, finals, spoken


@pytest.fixture(scope="module", params=["astar", "sync"])
def trace(engine, request):
    evidence = finals(engine, spoken(SENTENCE))[0].evidence
    return trace_utterance(replace(engine, search=request.param), evidence.samples, evidence.frames)


def test_the_winning_path_says_the_text(trace):
    assert trace.text == " ".join(said_by(trace, trace.path[-1], 99)[0]) == SENTENCE


def test_the_winning_path_stays_between_the_bound_and_about_the_floor(trace):
    found = curves.bound_curves(trace)
    bound = found["best theory" if trace.search == "astar" else "greedy"][1]
    assert np.median(bound) >= -1e-3 and np.percentile(found["floor of the beam"][1], 95) < 0


def test_a_star_always_takes_the_top_of_its_stack(engine):
    evidence = finals(engine, spoken(SENTENCE))[0].evidence
    trace = trace_utterance(engine, evidence.samples, evidence.frames)
    steps, priorities = steps_at(trace, 80), trace.steps["priority"]
    assert len(steps) > 10
    for taken, step in enumerate(steps):
        assert priorities[stack_before(trace, steps, taken)[0]] == priorities[step]


def test_a_trace_survives_its_file(trace, tmp_path):
    save_trace(trace, tmp_path / "t.npz")
    loaded = load_trace(tmp_path / "t.npz")
    assert (loaded.text, loaded.options) == (trace.text, trace.options) and np.array_equal(loaded.steps, trace.steps)


def test_a_trace_whose_steps_loop_is_refused(trace, tmp_path):
    steps = trace.steps.copy()
    steps["parent"][3] = 3
    save_trace(replace(trace, steps=steps), tmp_path / "t.npz")
    with pytest.raises(StarlingError, match="damaged"):
        load_trace(tmp_path / "t.npz")


@settings(max_examples=15)
@given(place=st.integers(1, 900), value=st.integers(0, 255))
def test_a_mangled_trace_is_whole_or_refused(trace, tmp_path_factory, place, value):
    save_trace(trace, path := tmp_path_factory.getbasetemp() / "mangled.npz")
    data = bytearray(path.read_bytes())
    data[-place] = value
    path.write_bytes(data)
    with contextlib.suppress(StarlingError):
        assert load_trace(path).text == SENTENCE
