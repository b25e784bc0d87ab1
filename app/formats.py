"""Transcripts as text, JSON, subtitles and Praat TextGrids."""

import dataclasses
import html
import json
from collections.abc import Iterator, Sequence

from recognizer import Transcript, Word
from recognizer.units import Seconds

_CUE_CHARACTERS = 74
_CUE_LENGTH: Seconds = 6.0
_CUE_PAUSE: Seconds = 0.7
VTT_HEADER = "WEBVTT\n\n"


def render(kind: str, file: str, transcript: Transcript) -> str:
    if kind == "txt":
        return transcript.text + "\n"
    if kind == "json":
        words = [dataclasses.asdict(word) for word in transcript.words]
        return json.dumps({"file": file, "text": transcript.text, "words": words}) + "\n"
    if kind == "textgrid":
        return _textgrid(transcript.words)
    return VTT_HEADER * (kind == "vtt") + "".join(subtitles(kind, transcript.words))


def subtitles(kind: str, words: Sequence[Word], first_number: int = 1) -> Iterator[str]:
    for number, cue in enumerate(_cues(words), first_number):
        times = f"{_clock(cue[0].start)} --> {_clock(cue[-1].end)}"
        text = " ".join(" ".join(word.word for word in cue).split())
        if kind == "srt":
            yield f"{number}\n{times.replace('.', ',')}\n{text}\n\n"
        else:
            yield f"{times}\n{html.escape(text, quote=False)}\n\n"


def _cues(words: Sequence[Word]) -> Iterator[list[Word]]:
    cue: list[Word] = []
    for word in words:
        if cue and (
            word.start - cue[-1].end > _CUE_PAUSE
            or word.end - cue[0].start > _CUE_LENGTH
            or sum(len(each.word) + 1 for each in (*cue, word)) > _CUE_CHARACTERS
        ):
            yield cue
            cue = []
        cue.append(word)
    if cue:
        yield cue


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
