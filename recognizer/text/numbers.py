"""Spoken numbers, dates, times, money and percentages to the way that people write them."""

import contextlib
from collections.abc import Sequence
from typing import NamedTuple

from text_to_num import text2num

from recognizer.text.spoken import MONTHS

_UNITS = ("zero", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine")
_TEENS = ("ten", "eleven", "twelve", "thirteen", "fourteen", "fifteen", "sixteen", "seventeen", "eighteen", "nineteen")
_TENS = ("twenty", "thirty", "forty", "fifty", "sixty", "seventy", "eighty", "ninety")
_LARGE = {"million": 10**6, "billion": 10**9, "trillion": 10**12}
_SCALES = ("hundred", "thousand", *_LARGE)
_DIGITS = {word: str(value) for value, word in enumerate(_UNITS)} | {"oh": "0"}
_CARDINALS = {*_UNITS, *_TEENS, *_TENS, *_SCALES}
_ORDINALS = {word.removesuffix("e") + "th" if word == "nine" else word + "th": word for word in _CARDINALS}
_ORDINALS |= {word[:-1] + "ieth": word for word in _TENS}
_ORDINALS |= {
    "first": "one",
    "second": "two",
    "third": "three",
    "fifth": "five",
    "eighth": "eight",
    "twelfth": "twelve",
}
_DECADES = {word[:-1] + "ies": 10 * value for value, word in enumerate(_TENS, 2)}
_CURRENCIES = {"dollar": "$", "dollars": "$", "euro": "€", "euros": "€", "pounds": "£"}
_HALF_DAYS = {
    "a.m.": "a.m.",
    "p.m.": "p.m.",
    "pm": "p.m.",
    "a m": "a.m.",
    "p m": "p.m.",
    "a. m.": "a.m.",
    "p. m.": "p.m.",
}
_BEFORE_TIMES = ("at", "by", "until", "till", "from", "to", "before", "after", "around")
_BEFORE_WEIGHTS = ("weigh", "weighs", "weighed", "weighing", "lost", "gained", "lift")
_LONGEST = 24  # words in one number

Words = Sequence[str]


class Found(NamedTuple):
    text: str
    length: int  # the words that it replaces


class _Value(NamedTuple):
    value: int
    length: int
    ordinal: bool = False


def write_number(words: Words, before: str = "", always: bool = False) -> Found | None:
    """The written form of a number with which `words` start. Small ones stay words, unless `always`."""
    words = words[:_LONGEST]
    if words[0] in MONTHS:
        return _date(words)
    if words[0] not in _CARDINALS and words[0] not in _ORDINALS and words[0] not in ("a", "oh"):
        return None
    return _time(words, before) or _year(words) or _digit_string(words, always) or _amount(words, before, always)


def _value(words: Words) -> _Value | None:
    """The longest whole number at the start."""
    best = None
    said: list[str] = []
    for word in words:
        if word == "a" and not said:
            said.append("one")
        elif word == "and" and said and said[-1] in _SCALES:
            said.append(word)
        elif word in _CARDINALS or word in _ORDINALS:
            said.append(_ORDINALS.get(word, word))
            if said[0] in _SCALES or (words[0] == "a" and said[1] not in _SCALES) or (said[0] == "zero" and best):
                break
            with contextlib.suppress(ValueError):
                best = _Value(text2num(" ".join(said), "en"), len(said), word in _ORDINALS)
            if word in _ORDINALS:
                break
        else:
            break
    return best


def _two_digits(words: Words) -> _Value | None:
    """As in the second half of a year or a time: "oh five", "fifteen", "forty two"."""
    first, second = [*words[:2], "", ""][:2]
    if first in ("oh", "o", "o.") and second in _UNITS[1:]:
        return _Value(_UNITS.index(second), 2)
    if first in _TEENS or first in _TENS:
        return _value(words[: 2 if first in _TENS and second in _UNITS[1:] else 1])
    return None


def _next(words: Words, position: int, count: int = 1) -> str:
    return " ".join(words[position : position + count])


def _year(words: Words) -> Found | None:
    if words[0] not in (*_TEENS[3:], "twenty"):
        return None
    century = 100 * text2num(words[0], "en")
    if _next(words, 1) in _DECADES:
        return Found(f"{century + _DECADES[words[1]]}s", 2)
    rest = _two_digits(words[1:])
    if rest and _next(words, 1 + rest.length) not in (*_SCALES, *_CURRENCIES, "percent"):
        return Found(str(century + rest.value), 1 + rest.length)
    return None


def _date(words: Words) -> Found | None:
    month = words[0].title()
    if year := _any_year(words[1:]):
        return Found(f"{month} {year.text}", 1 + year.length)
    position = 2 if _next(words, 1) == "the" else 1
    day = _value(words[position:])
    if not day or not 1 <= day.value <= 31 or (not day.ordinal and (position == 2 or month in ("May", "March"))):
        return None
    position += day.length
    if year := _any_year(words[position:]):
        return Found(f"{month} {day.value}, {year.text}", position + year.length)
    return Found(f"{month} {day.value}", position)


def _any_year(words: Words) -> Found | None:
    number = _value(words)
    if number and 2000 <= number.value < 2100 and not number.ordinal:
        return Found(str(number.value), number.length)
    return _year(words) if words else None


def _time(words: Words, before: str) -> Found | None:
    if words[0] not in (*_UNITS[1:], *_TEENS[:3]):
        return None
    hour, minutes = text2num(words[0], "en"), _two_digits(words[1:])
    if _next(words, 1) == "o'clock":
        return Found(f"{hour} o'clock", 2)
    if minutes and minutes.value >= 60:
        return None
    text, length = (f"{hour}:{minutes.value:02}", 1 + minutes.length) if minutes else (str(hour), 1)
    for count in 1, 2:
        if half := _HALF_DAYS.get(_next(words, length, count)):
            return Found(f"{text} {half}", length + count)
    return Found(text, length) if minutes and before in _BEFORE_TIMES else None


def _digits(words: Words) -> str:
    digits = ""
    while _next(words, len(digits)) in _DIGITS:
        digits += _DIGITS[words[len(digits)]]
    return digits


def _digit_string(words: Words, always: bool) -> Found | None:
    digits = _digits(words)
    if len(digits) >= (2 if always else 3) and set(words[: len(digits)]) != {"oh"}:
        return Found(digits, len(digits))
    return None


def _amount(words: Words, before: str, always: bool) -> Found | None:
    number = _value(words)
    if not number:
        return None
    value, length, ordinal = number
    if ordinal:
        dated = _next(words, length) == "of" and _next(words, length + 1) in MONTHS
        suffix = "th" if 10 <= value % 100 <= 20 else {1: "st", 2: "nd", 3: "rd"}.get(value % 10, "th")
        return Found(f"{value}{suffix}", length) if value >= 10 or dated or always else None

    text = str(value) if 1900 <= value < 2100 or value < 1000 else f"{value:,}"
    if (scale := _LARGE.get(words[length - 1])) and value < 1000 * scale:
        text = f"{value // scale} {words[length - 1]}"
    elif _next(words, length) == "point" and (decimals := _digits(words[length + 1 :])):
        text, length = f"{text}.{decimals}", length + 1 + len(decimals)
        if _next(words, length) in _LARGE:
            text, length = f"{text} {words[length]}", length + 1

    unit = _next(words, length)
    if unit == "percent" or _next(words, length, 2) == "per cent":
        return Found(f"{text}%", length + (1 if unit == "percent" else 2))
    if unit in _CURRENCIES and not (
        unit == "pounds" and (before in _BEFORE_WEIGHTS or _next(words, length + 1) == "of")
    ):
        return _with_cents(_CURRENCIES[unit] + (f"{value:,}" if text.isdigit() else text), words, length + 1)
    vague = words[0] == "a" and length == 2  # "a thousand thanks"
    return Found(text, length) if always or (text not in _DIGITS.values() and not vague) else None


def _with_cents(text: str, words: Words, length: int) -> Found:
    position = length + (_next(words, length) == "and")
    cents = _value(words[position:])
    if cents and cents.value < 100 and _next(words, position + cents.length) in ("cent", "cents", "pence"):
        return Found(f"{text}.{cents.value:02}", position + cents.length + 1)
    return Found(text, length)
