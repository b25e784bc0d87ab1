import os
import sys
import types

import pytest

from app import batch
from recognizer import Transcript
from tests.support.speech import SENTENCE, record


def transcribe(file, jobs):
    if file == "crash":
        os._exit(1)
    return Transcript(file, ()) if file != "fault" else 1 / 0


LISTENER = types.SimpleNamespace(transcribe=transcribe)


def outcomes(files, jobs):
    return [getattr(each, "text", None) or str(each) for each in batch.transcribe_all(LISTENER, {}, files, jobs)]


def test_a_fault_in_one_file_does_not_stop_the_rest():
    assert outcomes(["fault", "b"], 1) == ["fault: Starling failed on it (ZeroDivisionError: division by zero)", "b"]


@pytest.mark.skipif(sys.platform != "linux", reason="the stand-in is passed on by forking")
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_process_that_dies_costs_only_its_own_file():
    crashed = "crash: the decoder crashed on it"
    assert outcomes(["a", "crash", "b", "c", "crash"], 2) == ["a", crashed, "b", "c", crashed]


def test_a_process_that_is_not_forked_makes_its_own_recognizer(monkeypatch, tmp_path):
    monkeypatch.setattr(batch, "_START_METHOD", "spawn")
    path = str(record(tmp_path / "a.wav", SENTENCE))
    assert [each.text for each in batch.transcribe_all(LISTENER, {"verbatim": True}, [path] * 2, 2)] == [SENTENCE] * 2
