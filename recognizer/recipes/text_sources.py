"""Turns the open text of docs/recipes.md into plain prose: `python -m recognizer.recipes.text_sources --help`.

Each kind of writing becomes a folder of .txt files, with blank lines between paragraphs.
"""

import email
import itertools
import json
import re
from collections import Counter
from collections.abc import Callable, Iterator
from pathlib import Path

import click

from recognizer.recipes.running import FOLDER, NEW_FOLDER, explained, report
from recognizer.text.spoken import MONTHS

Paragraphs = Iterator[str]

_PARAGRAPHS_A_FILE = 50_000
_QUOTED_MAIL = re.compile(r"^\s*(-{3,}|_{3,}|\*{3,}|>|From:|To:|.* on \d\d/\d\d/\d{4})", re.MULTILINE)
_PLAIN_SENTENCE = re.compile(r"[A-Z][A-Za-z' ,-]{3,300}[.?!]")
_WORD = re.compile(r"[A-Za-z][A-Za-z']*")
_NOT_NAMES = {*MONTHS, "monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"}
_NOT_NAMES |= {"i", "i'm", "i'll", "i've", "i'd"}
_LOWER_CASE_SHARE = 0.1  # a word that is seldom in lower case is taken for a name


def _read(path: Path) -> str:
    return path.read_text("utf-8", "replace")


def _files(folder: Path, pattern: str) -> list[Path]:
    return sorted(path for path in folder.rglob(pattern) if path.is_file())


def _wikipedia(folder: Path) -> Paragraphs:
    for path in _files(folder, "wiki_*"):
        for line in _read(path).splitlines():
            if line.rstrip().endswith((".", '."')) and not line.startswith("<"):
                yield re.sub(r" ?\([^()]*\)|<[^<>]*>", "", line)


def _documents(folder: Path) -> Paragraphs:
    """Text and Markdown. A repeated paragraph counts once."""
    seen = set()
    for path in _files(folder, "*.txt") + _files(folder, "*.md"):
        text = re.sub(r"\]\([^)]*\)|\[[\d ,-]+\]|<[^<>]*>|\{[{%].*?[}%]\}|https?:\S+|\([^()]*\)", "", _read(path))
        for paragraph in re.split(r"\n\s*\n", text):
            paragraph = " ".join(re.sub(r"[\[\]*#`]", "", paragraph).split())
            if paragraph.endswith((".", "?", "!")) and paragraph not in seen:
                seen.add(paragraph)
                yield paragraph


def _mail(folder: Path) -> Paragraphs:
    """Each different sentence that a sender wrote, unless it holds a number, an address or a name."""
    sentences: dict[str, None] = {}
    for path in _files(folder, "*"):
        body = _QUOTED_MAIL.split(str(email.message_from_string(_read(path)).get_payload()), maxsplit=1)[0]
        for sentence in re.split(r"(?<=[.?!])\s+|\n\s*\n", re.sub(r"=\n|=20", "", body)):
            if _PLAIN_SENTENCE.fullmatch(sentence := " ".join(sentence.split())):
                sentences[sentence] = None
    seen = Counter(word for sentence in sentences for word in _WORD.findall(sentence))
    for sentence in sentences:
        first, *rest = _WORD.findall(sentence)
        common = seen[first.lower()] > _LOWER_CASE_SHARE * seen[first] or first.lower() in (*_NOT_NAMES, "thanks")
        if common and all(word.islower() or word.lower() in _NOT_NAMES for word in rest):
            yield sentence


def _talk(folder: Path) -> Paragraphs:
    """Dialogues and meetings, without their hesitations and repeats."""
    seen = set()
    for path in _files(folder, "*.json"):
        data = json.loads(_read(path))
        if isinstance(data, dict):
            said = [turn["content"] for turn in data.get("meeting_transcripts", ())]
        else:
            said = [turn["utterance"] for dialogue in data for turn in dialogue.get("turns", ())]
        for text in said:
            text = re.sub(r"\{\w+\}|\b(uh|um|mm|hmm|mm-hmm)\b( ,)?", "", text, flags=re.IGNORECASE).replace("_", "")
            text = re.sub(r"\b(\w+)( \1\b)+", r"\1", " ".join(re.sub(r" ([,.?!])", r"\1", text).split()))
            if text not in seen:
                seen.add(text)
                yield text


_READERS: dict[str, Callable[[Path], Paragraphs]] = {
    "wikipedia": _wikipedia,
    "documents": _documents,
    "mail": _mail,
    "talk": _talk,
}


@click.command()
@click.argument("sources", type=FOLDER)
@click.argument("output", type=NEW_FOLDER)
@explained
def main(sources: Path, output: Path) -> None:
    """Write in OUTPUT the prose of the folders wikipedia, documents, mail and talk that are in SOURCES."""
    for kind, reader in _READERS.items():
        if (sources / kind).is_dir() and not (output / kind).exists():
            (partial := output / f"{kind}.partial").mkdir(parents=True, exist_ok=True)
            paragraphs, number = reader(sources / kind), 0
            while some := list(itertools.islice(paragraphs, _PARAGRAPHS_A_FILE)):
                (partial / f"{(number := number + 1)}.txt").write_text("\n\n".join(some) + "\n", "utf-8")
            partial.rename(output / kind)
            report(f"{kind}: {number} files")


if __name__ == "__main__":
    main()
