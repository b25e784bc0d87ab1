"""A hundred million words of prose as arrays of numbers, in the words that a reader would say."""

import itertools
import re
from collections import Counter
from pathlib import Path
from typing import NamedTuple

import numpy as np

from recognizer.files.text_files import read_text
from recognizer.language.ngrams import END, START
from recognizer.text.spoken import MONTHS, tokenise
from recognizer.units import Ints

_BREAK = "¶"
_LARGEST_BYTES = 2**30
_DAY = re.compile(rf"\b((?:{'|'.join(map(str.title, MONTHS))}) \d\d?)\b(?![:,.]\d)")
_MONEY = re.compile(r"\$([\d.,]+ [mb]illion)")
_LONGEST_TOKEN = 40  # characters


class Prose(NamedTuple):
    words: list[str]  # START and END come first
    text: Ints  # each sentence between a START and an END
    forms: Counter[str]  # how often each word is written in each way, where it does not open a sentence

    def save(self, path: Path) -> None:
        partial = path.with_suffix(".partial.npz")
        words, forms = (np.frombuffer("\n".join(each).encode(), np.uint8) for each in (self.words, self.forms))
        np.savez(partial, words=words, text=self.text, forms=forms, counts=list(self.forms.values()))
        partial.replace(path)


def load_prose(path: Path) -> Prose:
    with np.load(path) as saved:
        words, forms = (saved[name].tobytes().decode().splitlines() for name in ("words", "forms"))
        return Prose(words, saved["text"], Counter(dict(zip(forms, saved["counts"].tolist(), strict=True))))


def read_prose(folder: Path) -> Prose:
    """Each different run of characters between spaces is read aloud once, which is what makes this quick."""
    numbers: dict[str, int] = {_BREAK: 0}
    pieces = [np.zeros(1, np.int32)]
    for path in sorted(folder.glob("*.txt")):
        text = re.sub(r"\n\s*\n", f" {_BREAK} ", read_text(path, _LARGEST_BYTES) + "\n\n")
        text = _MONEY.sub(r"\1 dollars", _DAY.sub(r"\1th", text)).replace("e-mail", "email").replace("E-mail", "Email")
        pieces.append(np.array([numbers.setdefault(run, len(numbers)) for run in text.split()], np.int32))
    runs = np.concatenate(pieces)

    words: dict[str, int] = {START: 0, END: 1}
    said: list[list[int]] = []
    firsts = []
    for run in numbers:
        tokens = tokenise(f"{run[:_LONGEST_TOKEN]} x")[:-1]
        row = [words.setdefault(word, len(words)) for token in tokens for word in token.readings[0]]
        said.append(row + [1, 0] * (run == _BREAK or bool(tokens and tokens[-1].ends_sentence)))
        firsts.append(tokens[0].written if tokens else "")

    ends = np.array([row[-1:] == [0] for row in said])
    forms: Counter[str] = Counter()
    for written, count in zip(firsts, np.bincount(runs[1:][~ends[runs[:-1]]]).tolist(), strict=False):
        if written and count:
            forms[written] += count
    return Prose(list(words), _without_empty_sentences(_expanded(runs, said)[1:-1]), forms)


def _expanded(runs: Ints, rows: list[list[int]]) -> Ints:
    """The rows that `runs` name, one after another."""
    flat, lengths = np.fromiter(itertools.chain.from_iterable(rows), np.int32), np.array(list(map(len, rows)))
    counts = lengths[runs]
    return flat[np.arange(counts.sum()) + np.repeat(np.cumsum(lengths)[runs] - np.cumsum(counts), counts)]


def _without_empty_sentences(text: Ints) -> Ints:
    empty = np.append((text[:-1] == 0) & (text[1:] == 1), False)
    return text[~(empty | np.roll(empty, 1))]


def without_overlaps(prose: Prose, sentences: list[list[str]], run: int) -> Prose:
    """Less each sentence that shares `run` words in a row with any of the `sentences`."""
    numbers = {word: number for number, word in enumerate(prose.words)}
    others = np.array([numbers.get(word, -1) for each in sentences for word in (*each, "")], np.int64)
    if min(len(others), len(prose.text)) < run:
        return prose
    ours, theirs = _run_hashes(prose.text, run), np.unique(_run_hashes(others, run))
    sieve = np.zeros(2**24, bool)
    sieve[theirs & (len(sieve) - 1)] = True
    (likely,) = np.nonzero(sieve[ours & (len(sieve) - 1)])
    sentence = np.cumsum(prose.text == 0, dtype=np.int32)
    dropped = np.zeros(sentence[-1] + 1, bool)
    dropped[sentence[likely[np.isin(ours[likely], theirs)]]] = True
    return prose._replace(text=prose.text[~dropped[sentence]])


def _run_hashes(text: Ints, run: int) -> Ints:
    hashes = np.zeros(len(text) - run + 1, np.int64)
    for place in range(run):
        hashes *= 1_000_003
        hashes += text[place:][: len(hashes)]
    return hashes
