"""Word errors beside the peer's, on a ninth of the test recordings: clean, in noise, and in a room.

The peer's words never change and are slow to get, so they are kept in the cache folder.
"""

import hashlib
import json
import sys

import numpy as np
import soundfile

from recognizer.signal.audio_file import read_samples
from recognizer.system import folders
from tests.benchmarks.support import error_rate, fresh_home, heading, peer, recordings, row, transcribe


def with_pink_noise(random, samples):
    spectrum = np.fft.rfft(random.normal(size=len(samples)))
    noise = np.fft.irfft(spectrum / np.sqrt(np.fft.rfftfreq(len(samples), 1 / 16_000).clip(50)), len(samples))
    return samples + noise / noise.std() * samples.std() * 10 ** (-15 / 20)


def in_a_room(random, samples):
    """The echo falls 60 dB in half a second, and has as much energy as the direct sound."""
    echo = random.normal(size=8000) * np.logspace(0, -3, 8000)
    response = np.r_[1, np.zeros(48), echo / np.linalg.norm(echo)]
    size = len(samples) + len(response)
    return np.fft.irfft(np.fft.rfft(samples, size) * np.fft.rfft(response, size), size)


CONDITIONS = {
    "Clean": lambda _, samples: samples,
    "Pink noise, 15 dB SNR": with_pink_noise,
    "Reverberation, 0.5 s": in_a_room,
}


def main():
    files = recordings(every=9)
    heading("Condition", "Starling %", "PocketSphinx %", "Ratio")
    for name, alter in CONDITIONS.items():
        with fresh_home() as folder:
            random, altered = np.random.default_rng(0), [folder / f"{n}.wav" for n in range(len(files))]
            for source, target in zip(files, altered, strict=True):
                samples = alter(random, read_samples(source))
                soundfile.write(target, 0.7 * samples / np.abs(samples).max(), 16_000)
            kept = (
                folders.cache()
                / f"peer-{hashlib.sha256(b''.join(p.read_bytes() for p in altered)).hexdigest()[:16]}.json"
            )
            if not kept.exists():
                kept.write_text(json.dumps(peer(altered)[0]))
            ours, theirs = (
                error_rate(files, transcribe(altered, *sys.argv[1:])[0]),
                error_rate(files, json.loads(kept.read_text())),
            )
            row(name, ours, theirs, ours / theirs)


if __name__ == "__main__":
    main()
