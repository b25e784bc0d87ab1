"""Lets the proposer help to choose among the letter loop's best spellings. It hears B from D a little better."""

from recognizer.second_pass.proposer import Proposer
from recognizer.second_pass.spellings import Said, Spelling
from recognizer.second_pass.tokens import tokens_of
from recognizer.signal.encoder import encode
from recognizer.text.commands import COMMAND
from recognizer.text.letters import DIGITS, LETTER_NAMES, spelling_of
from recognizer.units import SAMPLES_PER_FRAME, Floats, Frames

_PROPOSER_WEIGHT = 1.5
_EDGE: Frames = 10
_PLAIN = LETTER_NAMES | DIGITS  # it has no one way to write the others


def chosen_letters(spelling: Spelling, samples: Floats) -> list[Said]:
    rivals = [(score, said) for score, said in spelling.rivals if _is_plain(said)]
    if len(rivals) < 2 or not _is_plain(spelling.said):
        return spelling.said
    start, end = max(0, spelling.said[0].start - _EDGE), spelling.said[-1].end + _EDGE
    proposer = Proposer(encode(samples[start * SAMPLES_PER_FRAME : end * SAMPLES_PER_FRAME]))
    chances = proposer.chances([tokens_of(_as_it_would_write(said)) for _, said in rivals])
    totals = [score + _PROPOSER_WEIGHT * chance for (score, _), chance in zip(rivals, chances, strict=True)]
    return rivals[totals.index(max(totals))][1]


def _is_plain(said: list[Said]) -> bool:
    return said[-1].name in _PLAIN and all(each.name in _PLAIN or each.name.startswith(COMMAND) for each in said)


def _as_it_would_write(said: list[Said]) -> str:
    opening = said[0].name[1:].capitalize() + ", " if said[0].name.startswith(COMMAND) else ""
    return opening + "-".join(spelling_of(each.name for each in said if each.name in _PLAIN).upper()) + "."
