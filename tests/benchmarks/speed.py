"""CPU time beside the peer's, time by stage, start-up, and memory against length. Run it on a quiet machine.

Arguments choose among the parts: peer stages start memory.
"""

import cProfile
import os
import pstats
import sys
import time

import numpy as np
import soundfile

from recognizer.profiles.loading import load_engine
from recognizer.signal.audio_file import read_samples
from recognizer.system.folders import RESOURCES
from tests.benchmarks import support
from tests.benchmarks.support import (
    STARLING,
    error_rate,
    fresh_home,
    heading,
    hear,
    joined,
    recordings,
    row,
    run,
    transcribe,
)

STAGES = {
    "Filter bank": ("spectra.py", "feed"), "Endpointer": ("endpointer.py", "feed"),
    "Network and mixtures": ("model.py", "feed"),
    "Backward pass": ("heuristic.py", "estimate"), "Scores of the graph's nodes": ("heuristic.py", "node_scores"),
    "Whole search": ("blocks.py", "_advance"), "Lattice and confidences": ("graph.py", "build_lattice"),
    "Encoder": ("encoder.py", "encode"), "Second pass": ("utterance.py", "second_pass"),
}  # fmt: skip


def peer():
    """One voice, so that the enrolled figure is from the same recordings."""
    files = recordings("libri-1988")
    seconds = len(joined(files)) / 16_000
    heading("Recognizer", "Word errors %", "CPU s a second", "CPU ratio", "Peak MB")
    with fresh_home():
        run([*STARLING, "enroll", "owner", *recordings("libri-1988", "enroll")])
        results = {
            "PocketSphinx": support.peer(files),
            "Starling": transcribe(files),
            "Starling, enrolled": transcribe(files, "--profile", "owner"),
        }
    for name, (texts, cpu, peak) in results.items():
        row(name, error_rate(files, texts), cpu / seconds, cpu / results["PocketSphinx"][1], peak)


def stages():
    engine, sounds = load_engine(), list(map(read_samples, recordings(every=6)))
    with cProfile.Profile() as profile:
        for samples in sounds:
            hear(engine, samples)
    found, seconds = pstats.Stats(profile), sum(map(len, sounds)) / 16_000
    heading("Stage", "CPU s a second")
    for stage, (file, function) in STAGES.items():
        spent = sum(
            each[3] for (path, _, name), each in found.stats.items() if path.endswith("/" + file) and name == function
        )
        row(stage, spent / seconds)
    row("All", found.total_tt / seconds)


def start():
    heading("Start", "Seconds to the text of a short file")
    with fresh_home() as folder:
        os.environ["STARLING_CACHE"] = str(folder / "cache")
        for name in "Very first", "Second", "Third":
            began = time.monotonic()
            transcribe([RESOURCES / "synthetic-sample.flac"])
            row(name, time.monotonic() - began)
        del os.environ["STARLING_CACHE"]


def memory():
    speech = joined(recordings("libri-*", every=4))
    pieces = speech[: len(speech) // 320 * 320].reshape(-1, 320)
    unbroken = pieces[pieces.std(axis=1) > 0.15 * speech.std()].ravel()
    heading("File", "Minutes", "Peak MB", "CPU s a second")
    with fresh_home() as folder:
        for name, samples in ("Speech", speech), ("Speech with every pause cut out", unbroken):
            for minutes in 6, 60:
                soundfile.write(folder / "a.wav", np.resize(samples, minutes * 60 * 16_000), 16_000)
                _, cpu, peak = transcribe([folder / "a.wav"])
                row(name, minutes, peak, cpu / minutes / 60)


if __name__ == "__main__":
    for part in sys.argv[1:] or ["peer", "stages", "start", "memory"]:
        globals()[part]()
