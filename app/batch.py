"""Transcribes many files, in this process or in several."""

import functools
import json
import multiprocessing
import warnings
from collections.abc import Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from typing import Any

import recognizer
from recognizer import StarlingError, Transcript

Outcome = Transcript | StarlingError


def transcribe_all(
    listener: "recognizer.Recognizer", choices: dict[str, Any], files: Sequence[str], jobs: int
) -> Iterator[Outcome]:
    """In the order of the files. Other processes make their own recognizers from `choices`."""
    if min(jobs, len(files)) == 1 or any(file == "-" or file.startswith("/dev/") for file in files):
        yield from (_attempt(listener, file) for file in files)
        return
    pool = ProcessPoolExecutor(min(jobs, len(files)), multiprocessing.get_context("spawn"))
    try:
        for outcome, complaints in pool.map(functools.partial(_work, json.dumps(choices)), files):
            for complaint in complaints:
                warnings.warn(complaint, stacklevel=1)
            yield outcome
    finally:
        pool.shutdown(cancel_futures=True)


def _attempt(listener: "recognizer.Recognizer", file: str) -> Outcome:
    try:
        return listener.transcribe(file)
    except StarlingError as error:
        return error


@functools.cache
def _recognizer(choices: str) -> "recognizer.Recognizer":
    return recognizer.Recognizer(**json.loads(choices))


def _work(choices: str, file: str) -> tuple[Outcome, list[Warning | str]]:
    with warnings.catch_warnings(record=True, action="always") as caught:
        return _attempt(_recognizer(choices), file), [each.message for each in caught or ()]
