"""Words that are not written as they are said: names with their capitals, initials, titles and addresses."""

import functools
import re
from collections.abc import Mapping

from recognizer.system import folders
from recognizer.text.commands import COMMAND
from recognizer.text.numbers import Found
from recognizer.text.numerals import Words
from recognizer.text.spoken import MONTHS

_TITLES = {"mister": "Mr.", "mr": "Mr.", "mr.": "Mr.", "missus": "Mrs.", "mrs": "Mrs.", "mrs.": "Mrs.", "ms": "Ms."}
_FORMS = _TITLES | {"i": "I", "i'm": "I'm", "i'll": "I'll", "i've": "I've", "i'd": "I'd", "ok": "OK", "tv": "TV"}
_PHRASES = (
    "New York", "New Zealand", "New Jersey", "New Mexico", "New Orleans", "New England", "New Year",
    "United States", "United Kingdom", "United Nations", "Los Angeles", "San Francisco", "Hong Kong",
    "South Africa", "North America", "South America", "Middle East", "Great Britain", "White House",
)  # fmt: skip
# Spelling lists also give these in lower case, but they are nearly always names.
_USUALLY_NAMES = (
    "John Peter Tom Ben Bob Jack Harry Tony Mike Jimmy Billy Martin Ken Lee Jay Sally Molly Carol Ruth Maria "
    "Victor Smith China Morocco French Welsh Roman God Bible Google Pacific Catholic Protestant Soviet Wales Chile "
)
_ALSO_SURNAMES = ("brown", "white", "green", "black", "gray", "grey", "young", "king", "hill", "wood", "baker", "cook")
_ALSO_COMMON_WORDS = ("may", "march", "august")
_BEFORE_MONTHS = ("in", "of", "last", "next", "since", "until", "early", "late", "during", "by", "from")

_LETTER = re.compile(r"[a-z]\.")
_AT = COMMAND + "at sign"
_LABEL = r"(?:(?:[a-z]\.|a)(?: [a-z]\.)+|[a-z]+)"
_ENDINGS = "com|org|net|edu|gov|io|co|uk|info|dev|pdf|doc|docx|txt|csv|html|zip|[a-z]\\.(?: [a-z]\\.){1,3}"
_ADDRESS = re.compile(rf"(?!(?:the|a|of) dot){_LABEL}(?: dot {_LABEL})* dot (?:{_ENDINGS})(?= |$)")
# After an at sign, even a full stop is a dot.
_DOMAIN = re.compile(rf"{_LABEL}(?: (?:dot|!period(?: !no_space)?|!full_stop) (?:{_ENDINGS}))+(?= |$)")
_MAILBOX = re.compile(rf"{_LABEL}(?: dot {_LABEL})*(?= !at_sign)")
_MAILBOX_AT = re.compile(rf"(?!(?:me|us|you|him|her|them|it|look) ){_LABEL}(?: dot {_LABEL})* at {_ADDRESS.pattern}")
_BEFORE_MAILBOXES = re.compile(r"\b(e?mail|write|send|forward|address|contact)\b")


@functools.cache
def capitals() -> dict[str, str]:
    names = [
        *(folders.RESOURCES / "capitals.txt").read_text("utf-8").split(),
        *_USUALLY_NAMES.split(),
        *_PHRASES,
        *map(str.title, MONTHS),
    ]
    return {name.lower(): name for name in names if name.lower() not in _ALSO_COMMON_WORDS} | _FORMS


def is_name(word: str) -> bool:
    """Of a person or a place."""
    return word in capitals() and word not in (*_FORMS, *MONTHS) and not word.endswith("day")


def write_address(words: Words, before: Words) -> Found | None:
    """A web or e-mail address, or a file's name, or the part of one on either side of a spoken at sign."""
    after_at = list(before[-1:]) == [_AT]
    if not after_at and "dot" not in words[:12] and _AT not in words[:12]:
        return None
    said = " ".join(word.replace(" ", "_") for word in words)
    patterns = [_DOMAIN] * after_at + [_MAILBOX] + [_MAILBOX_AT] * bool(_BEFORE_MAILBOXES.search(" ".join(before)))
    if not (match := next(filter(None, (pattern.match(said) for pattern in (*patterns, _ADDRESS))), None)):
        return None
    symbols, parts = {"dot": ".", "!period": ".", "!full_stop": ".", "!no_space": "", "at": "@"}, match[0].split()
    return Found("".join(symbols.get(part, part.rstrip(".")) for part in parts), len(parts))


def write_name(words: Words, before: Words, forms: Mapping[str, str]) -> Found:
    """The first of the words, or the phrase or initials that it starts. `forms` are the user's own."""
    name, known, last = words[0], capitals(), before[-1] if before else ""
    following = words[1] if len(words) > 1 else ""
    if phrase := known.get(f"{name} {following}"):
        return Found(phrase, 2)
    if _LETTER.fullmatch(name):
        said = " ".join(
            word[0] if _LETTER.fullmatch(word) else "&" if word == COMMAND + "ampersand" else "|" for word in words
        )
        letters = said.partition("|")[0].rstrip("& ").split()
        return Found("".join(letters).upper(), len(letters))
    if name in _ALSO_COMMON_WORDS and last in _BEFORE_MONTHS:
        return Found(name.title(), 1)
    if name not in known and name.endswith("'s") and (owner := forms.get(name[:-2]) or known.get(name[:-2])):
        return Found(owner + "'s", 1)
    if name == "doctor" and last not in ("the", "a", "my", "your") and _is_surname(following):
        return Found("Dr.", 1)
    titled = (last in _TITLES and name not in ("and", "or")) or (last == "doctor" and name in _ALSO_SURNAMES)
    return Found(known.get(name, name.capitalize() if titled else name), 1)


def _is_surname(word: str) -> bool:
    return word in _ALSO_SURNAMES or is_name(word)
