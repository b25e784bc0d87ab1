"""A training corpus in LibriSpeech's layout, decoded once into a memory-mapped file."""

import json
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import soundfile
import soxr

from recognizer.errors import StarlingError
from recognizer.units import SAMPLE_RATE, Floats, Progress, no_progress

_FULL_SCALE = 32767


@dataclass(frozen=True)
class Recording:
    """One utterance of the corpus."""

    speaker: str
    words: list[str]
    pcm: np.ndarray

    def read(self) -> Floats:
        return self.pcm.astype(np.float32) / _FULL_SCALE


def read_recording(path: Path) -> Floats:
    try:
        samples, rate = soundfile.read(path, dtype="float32", always_2d=True)
    except soundfile.LibsndfileError as error:
        raise StarlingError(f"{path}: {error.error_string}") from None
    return soxr.resample(samples.mean(axis=1), rate, SAMPLE_RATE)


def load_corpus(folder: Path, work: Path, progress: Progress = no_progress) -> list[Recording]:
    """Every utterance named in a `*.trans.txt` below `folder`. The decoded audio is kept in `work`."""
    index, audio = work / "corpus.json", work / "corpus.pcm"
    if not index.exists():
        listed = list_utterances(folder)
        work.mkdir(parents=True, exist_ok=True)
        rows, start = [], 0
        with audio.open("wb") as output:
            for done, (path, words) in enumerate(listed):
                progress("Decoding the corpus", done / len(listed))
                samples = read_recording(path)
                output.write((samples.clip(-1, 1) * _FULL_SCALE).astype("<i2").tobytes())
                rows.append([path.name.split("-")[0], words, start, start + len(samples)])
                start += len(samples)
        index.write_text(json.dumps(rows))
    pcm = np.asarray(np.memmap(audio, "<i2", "r"))
    return [Recording(who, words, pcm[start:end]) for who, words, start, end in json.loads(index.read_text())]


def list_utterances(folder: Path) -> list[tuple[Path, list[str]]]:
    listed = []
    for transcript in sorted(folder.rglob("*.trans.txt")):
        files = {path.stem: path for path in transcript.parent.iterdir()}
        for name, *words in filter(None, map(str.split, transcript.read_text("utf-8").splitlines())):
            if name not in files:
                raise StarlingError(f"{transcript}: there is no recording named {name} beside it")
            listed.append((files[name], [word.lower() for word in words]))
    if not listed:
        raise StarlingError(f"{folder}: no *.trans.txt file in it; LibriSpeech's layout is expected")
    return listed
