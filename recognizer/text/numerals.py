"""The parts from which spoken numbers are built. Each reads the start of some words in every way that it can."""

from collections.abc import Callable, Iterator, Sequence

from recognizer.text.spoken import MONTHS

Words = Sequence[str]
Values = Iterator[tuple[int, int]]  # a value, and how many words it took
Texts = Iterator[tuple[str, int]]

_UNITS = ("zero", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine")
_TEENS = ("ten", "eleven", "twelve", "thirteen", "fourteen", "fifteen", "sixteen", "seventeen", "eighteen", "nineteen")
_TENS = {
    w: 10 * n for n, w in enumerate(("twenty", "thirty", "forty", "fifty", "sixty", "seventy", "eighty", "ninety"), 2)
}
_SMALL = {word: value for value, word in enumerate((*_UNITS, *_TEENS))}
_LARGE = {"trillion": 10**12, "billion": 10**9, "million": 10**6}
SCALES = {**_LARGE, "thousand": 1000, "hundred": 100}
_OH = ("oh", "o", "o.")
_DIGITS = {word: str(value) for value, word in enumerate(_UNITS)} | dict.fromkeys(_OH, "0")
_IRREGULAR = {"one": "first", "two": "second", "three": "third", "five": "fifth", "eight": "eighth"}
_IRREGULAR |= {"nine": "ninth", "twelve": "twelfth"}
_ORDINALS = {_IRREGULAR.get(w, w[:-1] + "ieth" if w in _TENS else w + "th"): w for w in (*_SMALL, *_TENS, *SCALES)}
_DECADES = {word[:-1] + "ies": value for word, value in _TENS.items()} | {"tens": 10, "hundreds": 0}
_CURRENCIES = {"dollar": "$", "dollars": "$", "euro": "€", "euros": "€"}
_HALF_DAYS = {form.format(x): f"{x}.m." for x in "ap" for form in ("{}.m.", "{}m", "{} m", "{} m.", "{}. m.")}

CARDINALS = {*_SMALL, *_TENS, *SCALES}
OPENERS = {*CARDINALS, *_ORDINALS, *MONTHS, *_OH, "a", "point", "double", "triple"}


def _at(words: Words, position: int) -> str:
    return words[position] if position < len(words) else ""


def _below_hundred(words: Words) -> Values:
    if (first := _at(words, 0)) in _TENS:
        if _at(words, 1) in _UNITS[1:]:
            yield _TENS[first] + _SMALL[words[1]], 2
        yield _TENS[first], 1
    elif _SMALL.get(first):
        yield _SMALL[first], 1


def _below(words: Words, limit: int) -> Values:
    """A count, a scale, and a rest that is below the scale: "two hundred", "thousand", "and six"."""
    for name, scale in SCALES.items():
        if scale < limit and name in words:
            counts = [(1, 1)] if words[0] == "a" else _below(words, min(scale, 1000))
            for count, length in counts:
                if _at(words, length) == name and count * scale < limit:
                    skip = length + 1 + (_at(words, length + 1) == "and")
                    if _at(words, skip) != "a":
                        yield from ((count * scale + rest, skip + n) for rest, n in _below(words[skip:], scale))
                    yield count * scale, length + 1
    yield from _below_hundred(words)


def cardinal(words: Words) -> Values:
    return iter([(0, 1)]) if _at(words, 0) == "zero" else _below(words, 10**15)


def ordinal(words: Words) -> Values:
    last = next((n for n, word in enumerate(words) if word in _ORDINALS), None)
    if last is not None and words[0] != "a":
        yield from (found for found in cardinal([*words[:last], _ORDINALS[words[last]]]) if found[1] == last + 1)


def _pair(words: Words) -> Values:
    """As in the second half of a year or a time: "oh five", "fifteen", "forty two"."""
    if _at(words, 0) in _OH and _at(words, 1) in _UNITS[1:]:
        yield _SMALL[words[1]], 2
    yield from (found for found in _below_hundred(words) if found[0] >= 10)


def _digits(words: Words) -> Texts:
    """One by one, with "double" and "triple"; and "eight hundred", where a telephone number follows."""
    text, length = "", 0
    while True:
        word, following = _at(words, length), _at(words, length + 1)
        if word in ("double", "triple") and following in _DIGITS:
            text, length = text + _DIGITS[following] * (2 + (word == "triple")), length + 2
        elif word == "hundred" and text and any(len(rest) == 7 for rest, _ in _digits(words[length + 1 :])):
            text, length = text + "00", length + 1
        elif word in _DIGITS:
            text, length = text + _DIGITS[word], length + 1
        else:
            return
        if set(words[:length]) - set(_OH) or length == 1:
            yield text, length


def _decimals(words: Words) -> Texts:
    if _at(words, 0) == "point":
        for text, length in (*_digits(words[1:]), *((f"{value:02}", n) for value, n in _pair(words[1:]))):
            yield f".{text}", 1 + length
            yield from ((f".{text}{more}", 1 + length + n) for more, n in _decimals(words[1 + length :]))


def _amount(words: Words) -> Texts:
    """With its decimals; and "million" stays a word where that is shorter."""
    for value, length in cardinal(words):
        scale = _LARGE.get(words[length - 1])
        yield f"{value // scale} {words[length - 1]}" if scale and value < 1000 * scale else f"{value:,}", length
        for decimals, more in _decimals(words[length:]):
            yield f"{value:,}{decimals}", length + more
            if (name := _at(words, length + more)) in SCALES:
                yield f"{value:,}{decimals} {name}", length + more + 1


def _year(words: Words) -> Values:
    for century, length in _below_hundred(words[:1]):
        if 10 <= century <= 20:
            yield from ((100 * century + rest, length + n) for rest, n in _pair(words[1:]))
    for value, length in cardinal(words):
        if 2000 <= value < 2100 or (1100 <= value < 2000 and words[1] == "hundred"):
            yield value, length


def _decade(words: Words) -> Texts:
    for century, _ in _below_hundred(words[:1]):
        if 11 <= century <= 20 and _at(words, 1) in _DECADES:
            yield f"{100 * century + _DECADES[words[1]]}s", 2


def _half_day(words: Words) -> Texts:
    for length in range(1, min(2, len(words)) + 1):
        if text := _HALF_DAYS.get(" ".join(words[:length])):
            yield text, length


def _nth(value: int) -> str:
    return f"{value:,}" + ("th" if 10 <= value % 100 <= 20 else {1: "st", 2: "nd", 3: "rd"}.get(value % 10, "th"))


def _telephone(words: Words) -> Texts:
    for digits, length in _digits(words):
        if len(digits) in (7, 10) or (len(digits) == 11 and digits[0] == "1"):
            yield "-".join(filter(None, (digits[:-10], digits[-10:-7], digits[-7:-4], digits[-4:]))), length


def _within(
    part: Callable[[Words], Values], least: int, most: int, form: Callable[[int], str] = str
) -> Callable[[Words], Texts]:
    return lambda words: ((form(value), length) for value, length in part(words) if least <= value <= most)


def _one_of(table: dict[str, str]) -> Callable[[Words], Texts]:
    return lambda words: ((table[word], 1) for word in words[:1] if word in table)


PARTS: dict[str, Callable[[Words], Texts]] = {
    "AMOUNT": _amount,
    "DECIMALS": _decimals,
    "DIGIT": _within(cardinal, 1, 9),
    "DIGITS": lambda words: (found for found in _digits(words) if len(found[0]) >= 3),
    "TWO_DIGITS": lambda words: (found for found in _digits(words) if len(found[0]) == 2),
    "TELEPHONE": _telephone,
    "PAIR": _within(_pair, 1, 99, "{:02}".format),
    "TO_99": _within(cardinal, 1, 99),
    "TENS": _one_of({word: str(value) for word, value in _TENS.items()}),
    "NTH": _within(ordinal, 1, 10**15, _nth),
    "LATE_NTH": _within(ordinal, 10, 10**15, _nth),
    "CENTS": _within(cardinal, 1, 99, "{:02}".format),
    "CURRENCY": _one_of(_CURRENCIES),
    "MONTH": _one_of({month: month.title() for month in MONTHS}),
    "DAY": _within(ordinal, 1, 31),
    "PLAIN_DAY": _within(cardinal, 1, 31),
    "YEAR": _within(_year, 1000, 2099),
    "LATE_YEAR": lambda words: (
        f for f in _within(_year, 1800, 2099)(words) if f[0] != "2000" and "hundred" not in words[:2]
    ),
    "DECADE": _decade,
    "HOUR": _within(cardinal, 1, 12),
    "LATE_HOUR": _within(cardinal, 13, 23),
    "MINUTES": _within(_pair, 1, 59, "{:02}".format),
    "QUARTERS": lambda words: ((str(value), n) for value, n in _pair(words) if value in (15, 30, 45)),
    "HALF_DAY": _half_day,
}
