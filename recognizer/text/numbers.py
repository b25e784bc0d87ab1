"""A grammar of numbers, ranges, money, dates, times, telephone numbers and measures, from speech to writing.

Of the rules that fit, the one that takes the most words wins, and then the earliest. A rule fits only in the company
that it names, and where none is sure the words stay words: a wrong number is worse than an unwritten one.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

from recognizer.text.numerals import CARDINALS, OPENERS, PARTS, SCALES, Words
from recognizer.text.spoken import MONTHS

_LONGEST = 28  # words in one number
_AS_SAID = ""

# Company, as regular expressions on the words before and after.
_MEASURE = (
    "(second|minute|hour|day|week|month|year|time|mile|inch|inche|yard|meter|metre|kilometer|kilometre|gram|kilo|"
    "kilogram|milligram|liter|litre|ounce|pound|ton|degree|dollar|euro|cent|point|page|word|item|unit|guest|user)s?|"
    "percent|per cent|people|feet|foot|men|women|children|copies|of (them|us|those|these)"
)
_OF_MONEY = (
    r"(costs?|prices?|priced|pay|pays|paid|owes?|spen[dt]|charged?|charges|fee|worth|sold|earn\w*|bill|rent)( \S+){0,3}"
)
_OF_WEIGHT = r"(weigh\w*|lost|gained|lift\w*)( \S+){0,3}"
_OF_TIME = (
    r"(meeting|appointment|call|time|train|flight|lunch|dinner|it's|starts?|ends?|today|tomorrow|\w+day)( \S+){0,2}"
)
_OF_TELEPHONE = r"(call|phone|telephone|mobile|cell|dial|ring|fax|reach)( \S+){0,5}"
_OF_YEAR = "in|since|year|circa|(end|start|beginning|summer|winter|spring|autumn|fall|class) of|early|late"
_OF_DATE = r"^|on|by|until|till|from|due|of|for|since|before|after|to|through|and|is|was|dated|\w+day|[,.:]"
_LABEL = "room|flight|route|page|number|suite|apartment|gate|bus|extension|highway|platform|pressure"
_STREET = r"(\S+ ){1,2}(street|road|avenue|lane|drive|boulevard|way)"
_NO_TIME = f"{_MEASURE}|{_STREET}|each|apiece|per|a (pound|kilo|gallon|piece|head)|over"
_ANY_MONTH = "|".join(MONTHS)


class Rule(NamedTuple):
    """In `spoken`, capitals name a part, | parts choices, _ joins words, and ? follows what may be left out."""

    spoken: str
    written: str
    after: str = ""  # what must come before it
    before: str = ""  # what must follow
    never_after: str = ""
    never_before: str = ""
    doubtful: bool = False  # used only if the proposer wrote the same


_RULES = (
    # Money
    Rule("AMOUNT CURRENCY and? CENTS cent|cents", "{1}{0}.{2}"),
    Rule("AMOUNT CURRENCY PAIR", "{1}{0}.{2}", never_before=f"{_MEASURE}|{'|'.join(CARDINALS)}"),
    Rule("AMOUNT CURRENCY", "{1}{0}"),
    Rule("DIGIT PAIR dollars", "${0}{1}"),
    Rule("AMOUNT pound|pounds and? CENTS pence|p.", "£{0}.{1}"),
    Rule(
        "AMOUNT pound|pounds PAIR", "£{0}.{1}", never_after=_OF_WEIGHT, never_before=f"{_MEASURE}|{'|'.join(CARDINALS)}"
    ),
    Rule("AMOUNT pound|pounds", "£{0}", after=_OF_MONEY, never_after=_OF_WEIGHT, never_before="of"),
    Rule("AMOUNT pound|pounds", "£{0}", never_after=_OF_WEIGHT, doubtful=True),
    Rule("TO_99 PAIR", "{0}.{1}", after="costs?", never_before=_MEASURE, doubtful=True),
    # Shares and ranges
    Rule("AMOUNT percent|per_cent", "{0}%"),
    Rule("DECIMALS percent|per_cent", "0{0}%", never_after="this|that|the|some|one|which"),
    Rule("DIGIT to AMOUNT percent|per_cent", "{0} to {1}%"),
    # Dates
    Rule("MONTH the? DAY YEAR", "{0} {1}, {2}", never_before=_MEASURE),
    Rule("MONTH PLAIN_DAY YEAR", "{0} {1}, {2}", never_before=_MEASURE),
    Rule("MONTH YEAR", "{0} {1}", never_before=_MEASURE),
    Rule("MONTH the? DAY", "{0} {1}", after=_OF_DATE),
    Rule("MONTH the? DAY", "{0} {1}", before="$|at|[,.]", never_after="in|i|you|we|they|he|she|it"),
    Rule("MONTH PLAIN_DAY", "{0} {1}", after=_OF_DATE, never_before=f"{_MEASURE}|of|point"),
    Rule("NTH of MONTH", "{0} of {1}"),
    Rule("DECADE", "{0}"),
    Rule("YEAR", "{0}", after=_OF_YEAR, never_before=_MEASURE),
    # Times
    Rule("HOUR MINUTES HALF_DAY", "{0}:{1} {2}"),
    Rule("HOUR HALF_DAY", "{0} {1}"),
    Rule("HOUR o'clock", "{0} o'clock"),
    Rule("HOUR MINUTES", "{0}:{1}", after=f"at|until|till|{_OF_TIME}", never_after=_OF_MONEY, never_before=_NO_TIME),
    Rule(
        "HOUR MINUTES",
        "{0}:{1}",
        before="train|bus|flight|meeting|tomorrow|today|tonight|in the (morning|afternoon|evening)",
        never_after=_LABEL,
    ),
    Rule(
        "HOUR QUARTERS",
        "{0}:{1}",
        after="by|from|to|between|and|before|after|around|for",
        never_after=_OF_MONEY,
        never_before=_NO_TIME,
    ),
    Rule("LATE_HOUR MINUTES", "{0}:{1}", after="at", never_after=_OF_MONEY, never_before=_NO_TIME),
    Rule("HOUR MINUTES", "{0}:{1}", doubtful=True),
    Rule("LATE_YEAR", "{0}", never_before=_MEASURE),
    # Telephones, rooms and houses
    Rule("TELEPHONE", "{0}", after=_OF_TELEPHONE),
    Rule("DIGITS", "{0}", never_before="point"),
    Rule("TO_99 PAIR", "{0}{1}", after=_LABEL, never_before=_MEASURE),
    Rule("TO_99 PAIR", "{0}{1}", before=_STREET),
    Rule("TO_99 PAIR", "{0}{1}", doubtful=True),
    Rule("HOUR PAIR", _AS_SAID, never_before=_MEASURE),
    # Orders and fractions
    Rule("TENS second", "{0}-second", after="an?"),
    Rule("TENS second", _AS_SAID, never_before="birthday|anniversary|century|floor|street|avenue|annual|$|at|[,.]"),
    Rule("LATE_NTH", _AS_SAID, before=f"of (?!{_ANY_MONTH})\\S+", never_after="the|on"),
    Rule("LATE_NTH", "{0}", never_after="an?|" + "|".join(CARDINALS)),
    # Any other amount
    Rule("a hundred|thousand|million|billion|trillion", _AS_SAID),
    Rule("DIGIT", "{0}", after=f"{_LABEL}|version|chapter|step"),
    Rule("DIGIT|zero", _AS_SAID),
    Rule("AMOUNT", "{0}"),
)
_IN_NUMBERS_MODE = (Rule("TWO_DIGITS", "{0}"), Rule("TO_99 PAIR", "{0}{1}"), Rule("NTH", "{0}"), Rule("AMOUNT", "{0}"))


class Found(NamedTuple):
    text: str
    length: int  # the words that it replaces


def write_number(words: Words, before: Words = (), always: bool = False, proposed: Found | None = None) -> Found | None:
    """The written form of a number with which `words` start. Small ones stay words, unless `always`."""
    if words[0] not in OPENERS or (words[0] == "a" and " ".join(before).endswith(("half", "quarter of", "third of"))):
        return None
    earlier, fitting = " ".join(before), []
    for rule in (*(rule for rule in _RULES if rule.written or not always), *_IN_NUMBERS_MODE * always):
        for values, length in _matches(rule.spoken.split(), words[:_LONGEST]):
            found = Found(rule.written.format(*values) or " ".join(words[:length]), length)
            if _in_good_company(rule, earlier, words[length : length + 4]) and (not rule.doubtful or found == proposed):
                fitting.append(found)
    if not fitting:
        return None
    best = max(fitting, key=lambda found: found.length)
    if proposed in fitting and proposed.length == best.length and best.text == " ".join(words[: best.length]):
        return proposed
    return best


def _matches(items: list[str], words: Words) -> Iterator[tuple[tuple[str, ...], int]]:
    """Each way in which the items can take the first words: the parts' texts, and the number of words."""
    if not items:
        yield (), 0
        return
    starts: list[tuple[tuple[str, ...], int]]
    for choice in items[0].removesuffix("?").split("|"):
        if choice in PARTS:
            starts = [((text,), length) for text, length in PARTS[choice](words)] if words else []
        else:
            literal = choice.split("_")
            starts = [((), len(literal))] if list(words[: len(literal)]) == literal else []
        for values, length in starts:
            yield from (((*values, *rest), length + more) for rest, more in _matches(items[1:], words[length:]))
    if items[0].endswith("?"):
        yield from _matches(items[1:], words)


def _in_good_company(rule: Rule, earlier: str, later: Words) -> bool:
    def follows(pattern: str) -> bool:
        return bool(re.search(f"(?:^| )(?:{pattern})$", earlier))

    def precedes(pattern: str) -> bool:
        return bool(re.match(f"(?:{pattern})(?: |$)", " ".join(later)))

    # In "five hundred and six hundred", the six belongs to the scale after it.
    if later and later[0] in SCALES:
        return False
    wanted = (not rule.after or follows(rule.after)) and (not rule.before or precedes(rule.before))
    return (
        wanted
        and not (rule.never_after and follows(rule.never_after))
        and not (rule.never_before and precedes(rule.never_before))
    )
