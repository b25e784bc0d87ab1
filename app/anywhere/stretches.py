"""What the editing commands mean for plain text. Typing anywhere and the editor agree through this."""

import re

RECASINGS = ("cap that", "all caps that", "no caps that")
DELETIONS = ("delete the last word", "delete the last sentence")

_FIRST_LETTER = re.compile(r"(?<![\w'’])['’]?\w")
_WORD = re.compile(r"[ \t]*\S*\w\S*")
_TITLES = "".join(rf"(?<!\b{title})" for title in ("Mr", "Mrs", "Ms", "Dr", "St", "Prof"))
_SENTENCE_BREAK = re.compile(rf"(?:{_TITLES}\.|[?!])[\"'”’)\]]*(?=\s)|\n")
_AT_SENTENCE_BREAK = re.compile(rf"(?:^|{_TITLES}\.|[?!\n])[\"'”’)\]]*\s*\Z")


def recased(text: str, action: str) -> str:
    """`action` is one of RECASINGS."""
    if action == "cap that":
        return _FIRST_LETTER.sub(lambda letter: letter[0].upper(), text)
    return text.upper() if action == "all caps that" else text.lower()


def start_of_last(text: str, action: str) -> int:
    """Where the word or sentence that one of DELETIONS removes begins, with the spaces before it.

    A full stop that may only end an abbreviation counts as a break, since deleting too little is the safer mistake.
    """
    if action == "delete the last word":
        return max((word.start() for word in _WORD.finditer(text)), default=0)
    return max((gap.end() for gap in _SENTENCE_BREAK.finditer(text.rstrip())), default=0)


def sentence_goes_on(before: str, after: str) -> bool:
    """Whether the text `after` a place belongs to a sentence that words put there would be part of."""
    rest = after.partition("\n")[0].strip().lstrip('"“([')
    return bool(rest) and not (rest[0].isupper() and _AT_SENTENCE_BREAK.search(before))
