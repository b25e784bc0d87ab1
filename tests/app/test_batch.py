import multiprocessing
import os
import types

import pytest

from app import batch
from recognizer import Transcript


def transcribe(file, jobs):
    if file == "crash":
        os._exit(1)
    return Transcript(file, ()) if file != "fault" else 1 / 0


LISTENER = types.SimpleNamespace(transcribe=transcribe)


def outcomes(files, jobs):
    return [getattr(each, "text", None) or str(each) for each in batch.transcribe_all(LISTENER, {}, files, jobs)]


def test_a_fault_in_one_file_does_not_stop_the_rest():
    assert outcomes(["fault", "b"], 1) == ["fault: Starling failed on it (ZeroDivisionError: division by zero)", "b"]


@pytest.mark.skipif(
    "fork" not in multiprocessing.get_all_start_methods(), reason="the stand-in is passed on by forking"
)
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_process_that_dies_costs_only_its_own_file(monkeypatch):
    forking = multiprocessing.get_context("fork")
    monkeypatch.setattr(multiprocessing, "get_context", lambda method: forking)
    monkeypatch.setattr(batch, "_recognizer", lambda choices: LISTENER)
    crashed = "crash: the decoder crashed on it"
    assert outcomes(["a", "crash", "b", "c", "crash"], 2) == ["a", crashed, "b", "c", crashed]
