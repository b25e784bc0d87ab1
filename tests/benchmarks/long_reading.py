"""`slt`'s 48 minutes as one file, with a passage skipped and one added; and Boulianne's figure 6.

Arguments choose among the parts: align enroll look-ahead.
"""

import json
import sys

import numpy as np
import soundfile

from recognizer.acoustic.model_file import seed_model
from recognizer.alignment.script import Script
from recognizer.alignment.viterbi import AlignmentOptions, align
from recognizer.signal.audio_file import read_samples
from recognizer.text.spoken import tokenise
from recognizer.units import FRAME_RATE
from tests.benchmarks.support import STARLING, error_rate, fresh_home, heading, joined, recordings, row, run, transcribe


def write_reading(folder, files):
    """Returns the first word of each sentence that is both read and in the text, and the span of its onset."""
    third, starts, texts, now = len(files) // 3, [], [], 0.0
    skipped, added = files[third : third + 8], files[2 * third : 2 * third + 8]
    with soundfile.SoundFile(folder / "book.flac", "w", 16_000, 1) as book:
        for path in files:
            samples, text = read_samples(path), path.with_suffix(".txt").read_text().strip()
            texts += [text] * (path not in added)
            if path not in skipped:
                # The truth owes nothing to any aligner: it is where the sentence's own file first gets loud.
                onset = now + np.argmax(np.abs(samples) > 0.08 * np.abs(samples).max()) / 16_000
                starts += [(tokenise(text)[0].written, onset)] * (path not in added)
                book.write(samples)
                now += len(samples) / 16_000
    (folder / "book.txt").write_text("\n".join(texts))
    return starts, now


def aligning():
    heading("Minutes", "Sentence starts within 0.25 s, %", "Peak MB", "CPU s a second")
    files = recordings("slt", "enroll")
    for chosen in files[: len(files) // 10], files:
        with fresh_home() as folder:
            starts, seconds = write_reading(folder, chosen)
            output, cpu, peak = run([*STARLING, "align", folder / "book.flac", folder / "book.txt"])
            words = json.loads(output)["words"]
            right = [
                any(word["word"] == first and abs(word["start"] - onset) < 0.25 for word in words)
                for first, onset in starts
            ]
            row(seconds / 60, 100 * np.mean(right), peak, cpu / seconds)


def enrolling():
    heading("Enrolled from", "Word errors %")
    with fresh_home() as folder:
        write_reading(folder, recordings("slt", "enroll"))
        run([*STARLING, "enroll", "slt", folder / "book.flac"])
        row("One file", error_rate(recordings("slt"), transcribe(recordings("slt"), "--profile", "slt")[0]))


def looking_ahead():
    """As in the paper: window and look-ahead make 4 s together, and 3 s of look-ahead is the reference."""
    files, model = recordings("slt", "enroll")[:60], seed_model()
    script = Script(" ".join(path.with_suffix(".txt").read_text() for path in files))
    graph, scores = script.graph(0, len(script)), model.scores(joined(files))

    def boundaries(seconds):
        frames = round(seconds * FRAME_RATE)
        options = AlignmentOptions(window=4 * FRAME_RATE - frames, look_ahead=frames)
        found = align(graph, model.tying, lambda start, end, states: scores[start:end, states], len(scores), options)
        return set() if found is None else set(found[found["phone"] > 0][["node", "start"]].tolist())

    reference = boundaries(3)
    heading("Look-ahead, s", f"Phone boundaries that differ, of {len(reference):,}")
    for seconds in 0.0, 0.06, 0.1, 0.2, 0.4, 0.8, 2.0:
        row(seconds, len(reference - boundaries(seconds)))


if __name__ == "__main__":
    parts = {"align": aligning, "enroll": enrolling, "look-ahead": looking_ahead}
    for name in sys.argv[1:] or parts:
        parts[name]()
