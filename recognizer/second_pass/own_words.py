"""Gives the user's own words their due against the proposer, which has never seen them."""

import difflib
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from recognizer.language.lexicon import Lexicon
from recognizer.lattice.graph import Lattice
from recognizer.second_pass.terms import Term, words_in
from recognizer.text.names import is_name

_OWN_WORD_SHARE = 0.35  # of the lattice
_LIKENESS = 0.6  # of two spellings, as difflib has it
_MOST_LOOK_ALIKES = 2


def stem(word: str) -> str:
    return word.removesuffix("'s")


def clear_own_words(lattice: Lattice, forms: Mapping[str, str]) -> set[str]:
    """Those that have a good share of the lattice. A name's possessive counts with it."""
    if not forms:
        return set()
    numbers, of_arc = np.unique(lattice.lexicon.tables.entries["name"][lattice.arcs["entry"]], return_inverse=True)
    shares = defaultdict[str, float](float)
    for number, share in zip(numbers.tolist(), np.bincount(of_arc, lattice.posteriors).tolist(), strict=True):
        if (name := lattice.lexicon.names[number]) in forms or stem(name) in forms:
            shares[stem(name)] += share
    return {name for name, share in shares.items() if share >= _OWN_WORD_SHARE}


def is_made_up(term: Term, lexicon: Lexicon) -> bool:
    """Whether the proposer could only write the sound of it, which is what it does with a name that is new to it."""
    return any(max(lexicon.number(word), lexicon.number(stem(word))) < 0 for word in term.words)


def respelt(term: Term, lexicon: Lexicon, forms: Mapping[str, str]) -> Term:
    """Of two names that sound the same, such as John and Jon, the one that the user has is written."""
    name = stem(term.words[0])
    if not forms or len(term.words) > 1 or name in forms or not is_name(name):
        return term
    for other in sound_alikes(name, lexicon):
        if forms.get(other, "").istitle() and forms[other].lower() == other:
            ending = term.words[0].removeprefix(name)
            return term.rewritten(forms[other] + ending, term.mark)._replace(words=(other + ending,), others=())
    return term


def sound_alikes(name: str, lexicon: Lexicon) -> Iterator[str]:
    """Entries that have the same phones are neighbours."""
    for entry in lexicon.entries_named(name):
        phones = lexicon.phones(entry)
        for others in range(entry - 1, -1, -1), range(entry + 1, len(lexicon.tables.entries)):
            for other in others:
                if lexicon.phones(other) != phones:
                    break
                yield lexicon.name(other)


def look_alikes(reading: Sequence[Term], lexicon: Lexicon, own: Sequence[str]) -> list[list[str]]:
    """The reading, once for each own word that is spelt much like a made-up one, with that word in its place."""
    rivals = []
    for number, term in enumerate(reading if own else ()):
        if is_made_up(term, lexicon):
            spelt, ending = stem("".join(term.words)), "'s" * term.words[-1].endswith("'s")
            near = sorted({name for name in own if name[0] == spelt[0] or name[-2:] == spelt[-2:]})
            rivals += [
                [*words_in(reading[:number]), name + ending, *words_in(reading[number + 1 :])]
                for name in difflib.get_close_matches(spelt, near, _MOST_LOOK_ALIKES, _LIKENESS)
            ]
    return rivals
