"""A profile's recordings. Each is a FLAC file and a JSON file; the JSON is written last, and makes it count."""

import contextlib
import hashlib
import io
import json
import os
import zlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import soundfile

from recognizer.errors import StarlingError
from recognizer.system.storage import make_private_folder, read_json, write_atomically
from recognizer.units import SAMPLE_RATE, Floats, Seconds

PROMPT, READING, DICTATION = SOURCES = "prompt", "reading", "dictation"
LONGEST_TAKE: Seconds = 120.0

_HELD_BACK_ONE_IN = 10
_PEAK = 0.9


@dataclass(frozen=True)
class Take:
    """A sentence or so of the owner's speech."""

    path: Path  # of the JSON file
    text: str  # as written
    words: tuple[str, ...]  # as said
    source: str
    seconds: Seconds
    corrected: bool | None = None  # for dictation; None if an earlier release kept it, which kept only what was

    @property
    def certain(self) -> bool:
        """Whether the user gave or corrected its words, rather than only leaving them."""
        return self.corrected is not False

    @property
    def limited(self) -> bool:
        """Whether it may be deleted to make room."""
        return self.corrected is not None

    @property
    def stored_at(self) -> float:
        """In seconds of the epoch."""
        return max((status.st_mtime for status in self._statuses()), default=0.0)

    @property
    def size(self) -> int:
        """In bytes."""
        return sum(status.st_size for status in self._statuses())

    @property
    def held_back(self) -> bool:
        """Whether it is for checking models rather than training them. The same words always fall alike."""
        return self.certain and self.lot % _HELD_BACK_ONE_IN == 0

    @property
    def name(self) -> str:
        return self.path.stem

    @property
    def lot(self) -> int:
        return zlib.crc32(" ".join(self.words).encode())

    def samples(self) -> Floats:
        audio = self.path.with_suffix(".flac")
        try:
            with audio.open("rb") as file:
                return soundfile.read(file, round(LONGEST_TAKE * SAMPLE_RATE), dtype="float32", always_2d=True)[0][:, 0]
        except (OSError, soundfile.LibsndfileError):
            raise StarlingError(f"{audio}: this recording is missing or damaged") from None

    def delete(self) -> None:
        for suffix in ".json", ".flac":
            self.path.with_suffix(suffix).unlink(missing_ok=True)

    def _statuses(self) -> Iterator[os.stat_result]:
        for suffix in ".json", ".flac":
            with contextlib.suppress(OSError):
                yield self.path.with_suffix(suffix).stat()


def save_take(
    folder: Path, samples: Floats, text: str, words: Sequence[str], source: str, corrected: bool | None
) -> Take:
    """The name comes from the sound, so a recording that is added twice is stored once."""
    samples = samples - samples.mean()
    pcm = np.round(samples * (_PEAK * 32767 / max(np.abs(samples).max(), 1e-9))).astype(np.int16)
    path, audio = folder / f"{hashlib.sha256(pcm.tobytes()).hexdigest()[:16]}.json", io.BytesIO()
    soundfile.write(audio, pcm, SAMPLE_RATE, format="FLAC")
    make_private_folder(folder)
    write_atomically(path.with_suffix(".flac"), audio.getvalue())
    fields = {"text": text, "words": list(words), "source": source, "seconds": len(pcm) / SAMPLE_RATE}
    write_atomically(path, json.dumps(fields | ({} if corrected is None else {"corrected": corrected})).encode())
    return read_take(path)


def read_take(path: Path) -> Take:
    fields = read_json(path, {"text": str, "words": list, "source": str, "seconds": float})
    if (
        not all(isinstance(word, str) and word for word in fields["words"])
        or not 0 <= fields["seconds"] <= LONGEST_TAKE
    ):
        raise StarlingError(f"{path}: the file is damaged")
    corrected = fields["corrected"] if isinstance(fields.get("corrected"), bool) else None
    return Take(path, fields["text"], tuple(fields["words"]), fields["source"], fields["seconds"], corrected)
