"""Written text to the words that a reader says. Where readers differ, every usual reading is given."""

import contextlib
import itertools
import re
import unicodedata
from collections.abc import Iterator
from typing import NamedTuple

from recognizer.language.dictionary import english_dictionary

Reading = tuple[str, ...]  # lower-case words; empty if the reader may say nothing


class Token(NamedTuple):
    written: str  # without the punctuation around it
    readings: tuple[Reading, ...]  # likeliest first
    ends_sentence: bool = False


_ABBREVIATIONS = {
    "mr": "mister", "mrs": "missus", "ms": "ms", "messrs": "messrs", "dr": "doctor|drive", "st": "saint|street",
    "prof": "professor", "rev": "reverend", "capt": "captain", "col": "colonel", "gen": "general",
    "lt": "lieutenant", "sgt": "sergeant", "gov": "governor", "hon": "honorable", "jr": "junior",
    "sr": "senior", "mt": "mount", "rd": "road", "ave": "avenue", "etc": "etcetera|and so on",
    "vs": "versus", "e.g": "for example|e g", "i.e": "that is|i e", "vol": "volume", "dept": "department",
    "inc": "incorporated|inc", "ltd": "limited", "approx": "approximately", "km": "kilometers",
    "kg": "kilograms", "cm": "centimeters", "lb": "pounds|pound", "lbs": "pounds", "oz": "ounces|ounce",
    "ft": "feet|foot|fort", "mph": "miles per hour|miles an hour", "jan": "jan|january", "feb": "february",
    "apr": "april", "aug": "august", "sep": "september", "sept": "september", "oct": "october",
    "nov": "november", "dec": "december",
}  # fmt: skip
_SYMBOLS = {"&": "and", "%": "percent|per cent", "+": "plus", "=": "equals", "@": "at", "°": "degrees"}
_CURRENCIES = {"$": ("dollar", "cents"), "£": ("pound", "pence"), "€": ("euro", "cents")}
MONTHS = (
    "january", "february", "march", "april", "may", "june",
    "july", "august", "september", "october", "november", "december",
)  # fmt: skip
_ROMAN = {"I": 1, "V": 5, "X": 10, "L": 50, "C": 100}
_MOST_READINGS = 12
_MOST_DIGITS = 15  # a longer number is read digit by digit

_PLAIN = str.maketrans({"’": "'", "‘": "'", "ʼ": "'", "`": "'", "´": "'", "‐": "-", "‑": "-", "_": " "})
_BEFORE_FRACTION = re.compile(r"(?=[¼½¾])")
_BROKEN_WORD = re.compile(r"([^\W\d_]{1,40})[-‐‑\xad][ \t]*\n[ \t]*([a-z]+)")
_TOKEN = re.compile(
    r"""(?P<date>\b\d{4}-\d\d-\d\d\b|\b\d\d?/\d\d?/\d{4}\b)
    |(?P<time>\b\d\d?:\d\d\b)
    |(?P<fraction>\b\d\d?/\d\d?\b)
    |(?P<money>[$£€]\d+(?:,\d{3})*(?:\.\d+)?(?:\ (?:thousand|million|billion|trillion)\b)?)
    |(?P<ordinal>\d{1,9}(?:st|nd|rd|th)\b)
    |(?P<decade>\d{1,3}0'?s\b)
    |(?P<number>\d+(?:,\d{3})*(?:\.\d+)?)
    |(?P<initials>\b(?:[a-z]\.)+[a-z]\b)
    |(?P<word>[^\W\d_]+(?:'[^\W\d_]+)*)
    |(?P<symbol>[&%+=@°])""",
    re.VERBOSE | re.IGNORECASE,
)
_SENTENCE_END = re.compile(r"[.!?…]\S*(\s|$)|\n\s*\n")


def tokenise(text: str) -> list[Token]:
    return list(_tokens(text))


def spoken_sentences(text: str) -> list[list[str]]:
    """Each sentence in its likeliest reading."""
    return [[word for token in each for word in token.readings[0]] for each in written_sentences(text)]


def written_sentences(text: str) -> Iterator[list[Token]]:
    sentence = []
    for token in _tokens(text):
        sentence.append(token)
        if token.ends_sentence:
            yield sentence
            sentence = []


def rejoined(text: str) -> str:
    """With the words that were broken at the ends of lines made whole, and no soft hyphens."""
    if re.search(r"[-‐‑\xad][ \t]*\n", text):
        text = _BROKEN_WORD.sub(_mend, text)
    return text.replace("\xad", "")


def plain_form(text: str) -> str:
    """With one kind of apostrophe and hyphen, and no ligatures or the like."""
    return unicodedata.normalize("NFKC", _BEFORE_FRACTION.sub(" ", text.translate(_PLAIN))).replace("⁄", "/")


def _tokens(text: str) -> Iterator[Token]:
    return tokens_of_plain(rejoined(plain_form(text)))


def tokens_of_plain(text: str) -> Iterator[Token]:
    """For text that is already rejoined and in plain form. Each token's written form is a part of it."""
    before = ""
    for match, following in itertools.pairwise(itertools.chain(_TOKEN.finditer(text), [None])):
        assert match
        written, gap = match[0], text[match.end() : following.start()] if following else "\n\n"
        if match.lastgroup == "initials" or written.lower() in _ABBREVIATIONS or _is_initial(written):
            gap = gap.removeprefix(".")
        after = following[0].lower() if following else ""
        readings = _readings(match.lastgroup or "", written, before, after)
        yield Token(written, readings, gap != " " and bool(_SENTENCE_END.search(gap)))
        before = written.lower()


def _is_initial(written: str) -> bool:
    return len(written) == 1 and written.isupper() and written != "I"


def _mend(match: re.Match[str]) -> str:
    """A hyphen at a line's end breaks one word, unless there are two known words and no known whole."""
    whole, first, second = (word.lower() in english_dictionary() for word in (match[1] + match[2], *match.groups()))
    return match[1] + ("-" if first and second and not whole else "") + match[2]


def _readings(kind: str, written: str, before: str, after: str) -> tuple[Reading, ...]:
    lower = written.lower()
    if lower in _ABBREVIATIONS or lower in _SYMBOLS:
        phrases = (_ABBREVIATIONS | _SYMBOLS)[lower].split("|")
    elif kind == "word":
        phrases = [lower]
        if lower == "no" and after.isdigit():
            phrases.insert(0, "number")
        if written.isupper() and len(written) <= 8:
            phrases = _capitals(written, before)
    elif kind == "initials":
        phrases = [" ".join(f"{letter}." for letter in lower.split("."))]
    elif kind == "number":
        phrases = _number(lower)
        if lower.isdigit() and len(lower) <= 2 and (before in MONTHS or after in MONTHS):
            day = _say(int(lower), "ordinal")
            phrases = [day, f"the {day}", f"{day} of", f"the {day} of", *phrases]
    else:
        readers = {"date": _date, "time": _time, "fraction": _fraction, "money": _money, "decade": _decade}
        phrases = readers[kind](lower) if kind in readers else _without_and(_say(int(lower[:-2]), "ordinal"))
    return tuple(dict.fromkeys(tuple(phrase.split()) for phrase in phrases))[:_MOST_READINGS]


def _say(number: int, kind: str = "cardinal") -> str:
    from num2words import num2words  # late, since it loads every language that it knows

    return re.sub("[-,]", " ", num2words(number, to=kind))


def _without_and(phrase: str) -> list[str]:
    return [phrase.replace(" and ", " "), phrase]


def _capitals(written: str, before: str) -> list[str]:
    """A word in capitals may be shouted, spelt out or a Roman numeral."""
    phrases = [written.lower()]
    if 1 < len(written) <= 5 and written.isascii() and written.isalpha() and phrases[0] not in english_dictionary():
        phrases.append(" ".join(f"{letter}." for letter in phrases[0]))
    heading = before in ("chapter", "part", "book", "act", "scene", "volume", "section", "war")
    if set(written) <= set(_ROMAN) and (heading or len(written) > 1):
        values = [_ROMAN[letter] for letter in written]
        value = abs(sum(-a if a < b else a for a, b in itertools.pairwise([*values, 0])))
        phrases = [_say(value), f"the {_say(value, 'ordinal')}", *phrases]
    return phrases


def _digits(digits: str) -> list[str]:
    phrase = " ".join(_say(int(digit)) for digit in digits[: 4 * _MOST_DIGITS])
    return [phrase, phrase.replace("zero", "oh")]


def _number(written: str) -> list[str]:
    whole, _, decimals = written.replace(",", "").partition(".")
    if len(whole) > _MOST_DIGITS or (len(whole) > 1 and whole[0] == "0"):
        return _digits(whole + decimals)
    phrases = _without_and(_say(int(whole)))
    if decimals:
        return [f"{phrases[0]} point {digits}" for digits in _digits(decimals)]
    phrases += [re.sub("^one (?=hundred|thousand|million)", "a ", phrase) for phrase in phrases]
    if written.isdigit() and len(written) in (3, 4):
        year = _say(int(whole), "year")
        phrases.insert(0 if 1100 <= int(whole) < 2100 else len(phrases), year)
    return phrases + (_digits(whole) if len(whole) > 2 or whole == "0" else [])


def _decade(written: str) -> list[str]:
    return [re.sub("y$", "ie", _number(written.rstrip("'s"))[0]) + "s"]


def _fraction(written: str) -> list[str]:
    above, below = map(int, written.split("/"))
    name = {2: "half", 4: "quarter"}.get(below) or _say(below, "ordinal")
    said = [f"one {name}", f"a {name}", f"and a {name}"] if above == 1 else [f"{_say(above)} {name}s"]
    return [*said, f"{_say(above)} {_say(below)}"]


def _time(written: str) -> list[str]:
    hour, minute = map(int, written.split(":"))
    if not minute:
        return [f"{_say(hour)} o'clock", _say(hour), f"{_say(hour)} hundred"]
    phrases = [f"{_say(hour)} {'oh' * (minute < 10)} {_say(minute)}"]
    return phrases + [f"half past {_say(hour)}"] * (minute == 30)


def _date(written: str) -> list[str]:
    first, second, third = map(int, re.split("[-/]", written))
    orders = [(first, second, third)] if "-" in written else [(third, first, second), (third, second, first)]
    phrases = []
    for year, month, day in orders:
        with contextlib.suppress(IndexError):
            name, nth, when = MONTHS[month - 1], _say(day, "ordinal"), _say(year, "year")
            phrases += [f"{name} {nth} {when}", f"the {nth} of {name} {when}", f"{name} the {nth} {when}"]
    return [*phrases, " ".join(_number(str(part))[0] for part in (first, second, third))]


def _money(written: str) -> list[str]:
    (unit, small), (amount, _, scale) = _CURRENCIES[written[0]], written[1:].partition(" ")
    whole, _, cents = amount.partition(".")
    unit += "" if whole == "1" and not scale else "s"
    if scale or len(cents) != 2:
        return [f"{phrase} {scale} {unit}" for phrase in _number(amount)]
    main, rest = _number(whole)[0], _say(int(cents))
    if not int(cents):
        return [f"{main} {unit}"]
    return [f"{main} {unit} and {rest} {small}", f"{main} {unit} {rest}", f"{main} {rest}", f"{rest} {small}"]
