"""Ten hours through the live path, as fast as it will go: the same sentences over and over, with pauses between."""

import itertools
import re
from pathlib import Path

import numpy as np

from recognizer import Recognizer
from recognizer.signal.audio_file import read_samples
from tests.benchmarks.support import error_rate, heading, recordings, row

BLOCK = 8_000  # samples


def resident_megabytes():
    return int(re.search(r"VmRSS:\s+(\d+)", Path("/proc/self/status").read_text())[1]) / 1024


def main():
    files, stream = recordings("slt"), Recognizer(verbatim=True).stream()
    pause = np.random.default_rng(0).normal(0, 2e-4, 48_000).astype(np.float32)
    sounds, heard, read, seconds = [np.r_[read_samples(path), pause] for path in files], [], [], 0.0
    heading("Hours", "Word errors since the row above, %", "Resident MB")
    for hours in 1, 4, 7, 10:
        while seconds < 3600 * hours:
            for path, samples in zip(files, sounds, strict=True):
                updates = itertools.chain.from_iterable(
                    stream.feed(samples[n : n + BLOCK]) for n in range(0, len(samples), BLOCK)
                )
                heard.append(" ".join(update.text for update in updates if update.final))
                read.append(path)
                seconds += len(samples) / 16_000
        row(seconds / 3600, error_rate(read, heard), resident_megabytes())
        heard, read = [], []


if __name__ == "__main__":
    main()
