"""Transcribes many files, in this process or in several."""

import contextlib
import functools
import json
import multiprocessing
import sys
import warnings
from collections.abc import Iterator, Sequence
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor
from typing import Any

import recognizer
from recognizer import StarlingError, Transcript

Outcome = Transcript | StarlingError

# Forked processes start at once, and share one copy of the weights in the processor's cache. macOS cannot fork safely.
_START_METHOD = "fork" if sys.platform == "linux" else "spawn"
_THREAD_TURN = 0.0003  # seconds; at Python's own 0.005, a thread that comes out of a kernel waits long for the other

_recognizers: dict[str, "recognizer.Recognizer"] = {}  # by their choices


def transcribe_all(
    listener: "recognizer.Recognizer", choices: dict[str, Any], files: Sequence[str], jobs: int
) -> Iterator[Outcome]:
    """In the order of the files. Processes that cannot inherit the `listener` make their own from `choices`."""
    if jobs == 1 or len(files) == 1 or any(file == "-" or file.startswith("/dev/") for file in files):
        if jobs > 1:
            sys.setswitchinterval(_THREAD_TURN)
        yield from (_attempt(listener, file, jobs) for file in files)
        return
    _recognizers[json.dumps(choices)], done = listener, 0
    while done < len(files):
        for outcome in _in_processes(choices, files[done:], jobs):
            done += 1
            yield outcome
        # A process that dies takes the others with it. Only by trying the next file alone can it be blamed.
        for file in files[done : done + 1]:
            done += 1
            yield from list(_in_processes(choices, [file], 1)) or [StarlingError(f"{file}: the decoder crashed on it")]


def _in_processes(choices: dict[str, Any], files: Sequence[str], jobs: int) -> Iterator[Outcome]:
    """Ends early if a process dies."""
    pool = ProcessPoolExecutor(min(jobs, len(files)), multiprocessing.get_context(_START_METHOD))
    try:
        with contextlib.suppress(BrokenExecutor):
            for outcome, complaints in pool.map(functools.partial(_work, json.dumps(choices)), files):
                for complaint in complaints:
                    warnings.warn(complaint, stacklevel=1)
                yield outcome
    finally:
        pool.shutdown(cancel_futures=True)


def _attempt(listener: "recognizer.Recognizer", file: str, jobs: int = 1) -> Outcome:
    try:
        return listener.transcribe(file, jobs=jobs)
    except StarlingError as error:
        return error
    except MemoryError:
        return StarlingError(f"{file}: there is not enough memory for this")
    except Exception as error:  # even a fault of our own must not cost the other files
        return StarlingError(f"{file}: Starling failed on it ({type(error).__name__}: {error})")


def _recognizer(choices: str) -> "recognizer.Recognizer":
    if choices not in _recognizers:
        _recognizers[choices] = recognizer.Recognizer(**json.loads(choices))
    return _recognizers[choices]


def _work(choices: str, file: str) -> tuple[Outcome, list[Warning | str]]:
    with warnings.catch_warnings(record=True, action="always") as caught:
        return _attempt(_recognizer(choices), file), [each.message for each in caught or ()]
