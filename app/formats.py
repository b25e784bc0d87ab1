"""Transcripts as text, JSON, subtitles and Praat TextGrids."""

import contextlib
import dataclasses
import html
import json
import re
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from app.cues import Cue, cues_of
from recognizer import StarlingError, Transcript, Word
from recognizer.units import Seconds

VTT_HEADER = "WEBVTT\n\n"

_SRT_MARKUP = re.compile(r"<|\{(?=\\|\w:)|--(?=>)")
_WORD_JOINER = "\u2060"


def render(kind: str, file: str, transcript: Transcript, cues: Iterable[Cue] | None = None) -> str:
    """Subtitles are made from the transcript's words, unless their `cues` are given."""
    if kind == "txt":
        return transcript.text + "\n"
    if kind == "json":
        words = [dataclasses.asdict(word) for word in transcript.words]
        return json.dumps({"file": file, "text": transcript.text, "words": words}) + "\n"
    if kind == "textgrid":
        return _textgrid(transcript.words)
    return VTT_HEADER * (kind == "vtt") + "".join(_blocks(kind, cues_of(transcript.words) if cues is None else cues))


def subtitles(kind: str, words: Sequence[Word], first_number: int = 1, offset: Seconds = 0.0) -> Iterator[str]:
    return _blocks(kind, cues_of(words), first_number, offset)


class Series:
    """Renders several files as one output. Subtitles run on, as if the recordings were played one after another."""

    def __init__(self, kind: str) -> None:
        self._kind, self._cues, self._offset = kind, 0, 0.0
        self._last: tuple[Path, Transcript] | None = None

    def render(self, file: str, transcript: Transcript) -> str:
        if self._kind not in ("srt", "vtt"):
            return render(self._kind, file, transcript)
        header = VTT_HEADER * (self._kind == "vtt" and not self._last)
        self._offset += _length_of(*self._last) if self._last else 0
        blocks = list(subtitles(self._kind, transcript.words, self._cues + 1, self._offset))
        self._cues, self._last = self._cues + len(blocks), (Path(file), transcript)
        return header + "".join(blocks)


def _length_of(path: Path, transcript: Transcript) -> Seconds:
    """A pipe cannot be read again, so it is taken to end with its last word."""
    from recognizer.signal import duration_of

    spoken = transcript.words[-1].end if transcript.words else 0.0
    with contextlib.suppress(StarlingError):
        if path.is_file():
            return max(spoken, duration_of(path))
    return spoken


def _blocks(kind: str, cues: Iterable[Cue], first_number: int = 1, offset: Seconds = 0.0) -> Iterator[str]:
    for number, cue in enumerate(cues, first_number):
        times, text = f"{_clock(offset + cue.start)} --> {_clock(offset + cue.end)}", "\n".join(cue.lines)
        if kind == "srt":
            # SRT has no escapes, and many players would show &lt; as it stands. An invisible character spoils a tag.
            text = _SRT_MARKUP.sub(rf"\g<0>{_WORD_JOINER}", text)
            yield f"{number}\n{times.replace('.', ',')}\n{text}\n\n"
        else:
            yield f"{times}\n{html.escape(text, quote=False)}\n\n"


def _clock(time: Seconds) -> str:
    minutes, milliseconds = divmod(round(time * 1000), 60_000)
    return f"{minutes // 60:02}:{minutes % 60:02}:{milliseconds / 1000:06.3f}"


def _textgrid(words: Sequence[Word]) -> str:
    """Praat's long form, in which the intervals must cover all the time."""
    intervals, now = [], 0.0
    for word in words:
        intervals += [(now, word.start, "")] * (word.start > now) + [(word.start, word.end, word.word)]
        now = word.end
    lines = [
        'File type = "ooTextFile"', 'Object class = "TextGrid"', "", "xmin = 0", f"xmax = {now}", "tiers? <exists>",
        "size = 1", "item []:", "    item [1]:", '        class = "IntervalTier"', '        name = "words"',
        "        xmin = 0", f"        xmax = {now}", f"        intervals: size = {len(intervals)}",
    ]  # fmt: skip
    for number, (start, end, text) in enumerate(intervals, 1):
        fields = f"xmin = {start}", f"xmax = {end}", 'text = "{}"'.format(text.replace('"', '""'))
        lines += [f"        intervals [{number}]:", *(" " * 12 + field for field in fields)]
    return "\n".join(lines) + "\n"
