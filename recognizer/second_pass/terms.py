"""A reading as a row of terms: each a written word or number, the words said for it, and the mark after it."""

import itertools
import re
from collections.abc import Sequence
from typing import NamedTuple

from recognizer.second_pass.tokens import Tokens, starts_word, text_from, tokens_of
from recognizer.text.spoken import Reading, tokenise

_PARTS = re.compile(r"[^\w$£€#]*(.*?)([^\w%+#]*)", re.DOTALL)  # what opens a term is dropped; its form; what closes it
_SCALES = ("thousand", "million", "billion", "trillion")
_SYMBOLS = ("&", "%", "+", "=", "@")
_MOST_READINGS = 16
_LONGEST_ACRONYM = 5


class Term(NamedTuple):
    words: Reading
    form: str
    mark: str
    tokens: Tokens  # of the form and the mark together
    others: tuple[Reading, ...] = ()  # further ways to say the form

    @property
    def text(self) -> str:
        return self.form + self.mark

    def rewritten(self, form: str, mark: str) -> "Term":
        same = (form, mark) == (self.form, self.mark)
        return self if same else self._replace(form=form, mark=mark, tokens=tokens_of(form + mark))


def words_in(terms: Sequence[Term]) -> list[str]:
    return [word for term in terms for word in term.words]


def draft_of(terms: Sequence[Term]) -> Tokens:
    """The tokens of the terms as a sentence."""
    text = " ".join(term.text for term in terms)
    return tokens_of(text[:1].upper() + text[1:] + ".")


def is_acronym(form: str) -> bool:
    letters = form.removesuffix("'s").removesuffix("s")
    return 1 < len(letters) <= _LONGEST_ACRONYM and letters.isascii() and letters.isalpha() and letters.isupper()


def terms_of(tokens: Tokens, heard: Sequence[str]) -> list[Term]:
    """Of the ways to say a number, that is taken which the first pass `heard`. Every token is in some term."""
    cuts = [0, *(n for n, token in enumerate(tokens) if n and starts_word(token)), len(tokens)]
    runs: list[Tokens] = []
    for first, end in itertools.pairwise(cuts):
        run = tokens[first:end]
        if runs and _belong_together(text_from(runs[-1]).strip(), text_from(run).strip()):
            runs[-1] += run
        else:
            runs.append(run)
    said = f" {' '.join(heard)} "
    return [term for run in runs if (term := _term(run, said)).words]


def _belong_together(first: str, second: str) -> bool:
    money = first[:1] in "$£€" and first[-1:].isdigit() and second.startswith(_SCALES)
    return money or not all(re.search("[A-Za-z0-9]", text) or text in _SYMBOLS for text in (first, second))


def _term(tokens: Tokens, heard: str) -> Term:
    text = text_from(tokens).strip().replace("’", "'")
    parts = _PARTS.fullmatch(text)
    assert parts
    form, closing = (text, "") if text in _SYMBOLS else parts.groups()
    if closing.startswith(".") and form and not tokenise(f"{form.capitalize()}. x")[0].ends_sentence:
        keeps_dot = len(tokenise(form.lower())) == 1 and len(form) > 1  # "Dr." and "p.m.", but not "plan B."
        form, closing = (form + ".", closing[1:]) if keeps_dot else (form, closing)
    mark = "" if "..." in closing else next((character for character in closing if character in ".?!,;:"), "")
    readings = _readings(form)
    found = max(readings, key=lambda words: len(words) * (f" {' '.join(words)} " in heard))
    return Term(found, form, mark, tokens, tuple(words for words in readings if words != found))


def _readings(form: str) -> list[Reading]:
    lower = re.sub(r"(?<=\w\w)\.(?=[a-z]{2})", " dot ", form.lower())
    choices = itertools.product(*(token.readings for token in tokenise(lower)))
    readings = [tuple(itertools.chain(*each)) for each in itertools.islice(choices, _MOST_READINGS)]
    if lower.isascii() and lower.isdigit() and len(lower) <= 2:  # a day of the month
        readings += tokenise(f"{lower}th")[0].readings
    return list(dict.fromkeys(readings))
