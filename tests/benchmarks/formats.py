"""Word errors on real speech in each kind of file, beside those on the clean recording."""

import subprocess
import warnings

import soundfile

from recognizer import Recognizer
from recognizer.text.word_errors import word_errors
from tests.benchmarks.support import fresh_home, heading, joined, plain_words, recordings, row, said_in
from tests.support.encodings import ENCODINGS


def main():
    files, listener = recordings(every=16), Recognizer(verbatim=True)
    said = [word for path in files for word in said_in(path)]
    heading("File", f"Word errors in {len(said)} words, %")
    with fresh_home() as folder, warnings.catch_warnings(action="ignore"):
        soundfile.write(folder / "source.wav", joined(files), 16_000)
        for name, options in (
            {"clean.wav": ""} | ENCODINGS | {"8 kHz.wav": "-ar 8000", "clipped.wav": "-af volume=20dB"}
        ).items():
            subprocess.run(
                ["ffmpeg", "-v", "error", "-i", folder / "source.wav", *options.split(), folder / name], check=True
            )
            row(name, 100 * word_errors(said, plain_words(listener.transcribe(folder / name).text)) / len(said))


if __name__ == "__main__":
    main()
