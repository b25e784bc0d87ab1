"""The words of SRT and WebVTT subtitles, without their numbers, times and markup."""

import html
import re

_TIME = r"(?:\d+:)?\d\d?:\d\d(?:[.,]\d{1,3})?"
_TIMING = re.compile(rf"^[ \t]*{_TIME}[ \t]*-->[ \t]*{_TIME}.*$", re.MULTILINE)
_START = re.compile(rf"\ufeff?\s*(WEBVTT\b|(\d+\s*\n\s*)?{_TIME}[ \t]*-->)")
_MARKUP = re.compile(
    rf"<rt>.*?</rt>|</?(?:[biusc]|v|font|lang|ruby|span)(?:[ .][^<>\n]*)?>|<{_TIME}>|\{{\\.*?\}}", re.I
)
_WORD_TIME = re.compile(rf"<{_TIME}><c>")


def is_subtitles(text: str) -> bool:
    return bool(_START.match(text))


def cues_of(text: str) -> list[str]:
    """The text of each cue that has any. A cue holds no blank line."""
    text = re.sub(r"\r\n?", "\n", text)
    is_vtt, rolling = "WEBVTT" in text[:20], bool(_WORD_TIME.search(text))
    bodies, cues, shown = _TIMING.split(text)[1:], [], ""
    for number, body in enumerate(bodies, 1):
        if is_vtt:  # what follows an empty line is a note, a style or the next cue's name
            body = body.partition("\n\n")[0]
        elif number < len(bodies):
            body = re.sub(r"\n[ \t]*\d+[ \t]*\n\Z", "", body)
        lines = [line for each in body.split("\n") if (line := html.unescape(_MARKUP.sub("", each)).strip())]
        if rolling and lines:  # automatic captions show each line again as it scrolls up
            lines, shown = lines[lines[0] == shown :], lines[-1]
        cues += ["\n".join(lines)] * bool(lines)
    return cues
