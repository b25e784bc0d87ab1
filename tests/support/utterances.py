"""Made-up utterances, so that editing is tested unheard."""

import itertools
from types import SimpleNamespace

from app.anywhere.trail import REVISIONS
from recognizer import Word
from recognizer.pipeline import Heard

_seconds = itertools.count()


def heard(text, final=True):
    """An underscore joins the words of one entry, as in "!new_line". Each is said later than all before it."""
    words = tuple(Word(word.replace("_", " "), n, n + 1) for word, n in zip(text.split(), _seconds, strict=False))
    evidence = SimpleNamespace(engine=SimpleNamespace(forms={})) if final else None
    return Heard(words, len(words) * final, final, evidence)


def tell(typist, *utterances):
    """Gives a Typist each utterance or command, and returns the outcome of the last."""
    for text in utterances:
        outcome = typist.revise(text) if text in REVISIONS else typist.dictate(heard(text).words, {})
    return outcome
