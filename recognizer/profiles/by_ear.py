"""Finds how a word is pronounced from a recording of it."""

import numpy as np

from recognizer.acoustic.model import AcousticModel
from recognizer.errors import StarlingError
from recognizer.language.compiler import Entry, compile_lexicon
from recognizer.language.dictionary import english_dictionary
from recognizer.language.lexicon import LONGEST_ENTRY
from recognizer.language.ngrams import estimate
from recognizer.language.phones import PHONE_NUMBERS, PHONES, Pronunciation
from recognizer.search.astar.blocks import AStarDecoder
from recognizer.search.options import SearchOptions
from recognizer.units import Floats

_ONE_WORD_IN = 6  # of the dictionary is enough to learn which phones follow which


def pronunciation_heard(model: AcousticModel, samples: Floats) -> Pronunciation:
    """Decode with phones for words, and a trigram of the dictionary's phones for a language model."""
    known = list(english_dictionary().values())[::_ONE_WORD_IN]
    ngrams = estimate([PHONES[phone] for phone in pronunciations[0]] for pronunciations in known)
    lexicon = compile_lexicon([Entry(bytes([n]), name, name) for name, n in PHONE_NUMBERS.items() if n], ngrams)
    decoder = AStarDecoder(lexicon, model.tying, SearchOptions())
    found = decoder.feed(model.scores(samples.astype(np.float32))) + decoder.finish().words
    phones = b"".join(lexicon.phones(word.entry) for word in found if lexicon.name(word.entry))
    if not phones:
        raise StarlingError("no word was heard; try again, a little closer to the microphone")
    return phones[:LONGEST_ENTRY]
