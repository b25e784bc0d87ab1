"""Made-up utterances, and stand-ins for a writer that rewrites and punctuates, so that editing is tested unheard."""

import itertools
from dataclasses import dataclass
from types import SimpleNamespace

from app.anywhere.trail import REVISIONS
from recognizer import Word
from recognizer.pipeline import Heard
from recognizer.text import Modes, Piece, Written, verbatim, write

AUTOMATIC_STOP = "<.>"

_seconds = itertools.count()


def heard(text, final=True):
    """An underscore joins the words of one entry, as in "!new_line". Each is said later than all before it."""
    words = tuple(Word(word.replace("_", " "), n, n + 1) for word, n in zip(text.split(), _seconds, strict=False))
    evidence = SimpleNamespace(engine=SimpleNamespace(forms={})) if final else None
    return Heard(words, len(words) * final, final, evidence)


@dataclass(frozen=True)
class _AfterTwenty(Modes):
    twenty: Word | None = None


def rewriting(words, before="", forms=None, modes=None):
    """As `write`, but "five dollars" after an utterance that ends in "twenty" turns its "20" into "$25"."""
    if isinstance(modes, _AfterTwenty) and before.endswith("20") and [w.word for w in words] == ["five", "dollars"]:
        return Written([Piece("", "$25", (modes.twenty, *words))], Modes(), 2)
    plain = Modes(modes.numbers, modes.case, modes.joined) if modes else None
    words = [Word("!period", w.start, w.end) if w.word == AUTOMATIC_STOP else w for w in words]
    written = write(words, before, forms, plain)
    return written._replace(modes=_AfterTwenty(twenty=words[-1])) if words and words[-1].word == "twenty" else written


def without_automatic_stops(words):
    return verbatim([word for word in words if word.word != AUTOMATIC_STOP])


def tell(typist, *utterances):
    """Gives a Typist each utterance or command, and returns the outcome of the last."""
    for text in utterances:
        outcome = typist.revise(text) if text in REVISIONS else typist.dictate(heard(text).words, {})
    return outcome
