"""The English lexicon: the packaged dictionary and trigram, with whatever a user adds to them."""

from collections.abc import Sequence
from pathlib import Path

from recognizer.language.compiler import Entry, compile_lexicon, word_entries
from recognizer.language.dictionary import english_dictionary, packaged_file
from recognizer.language.lexicon import Lexicon
from recognizer.language.lexicon_cache import cached_lexicon
from recognizer.language.ngram_files import read_language_model
from recognizer.language.ngrams import NGrams, estimate, interpolate
from recognizer.units import Progress, no_progress

_STAGE = "Compiling the language model"


def english_ngrams() -> NGrams:
    return read_language_model(packaged_file("en-us.lm.bin"))


def english_lexicon(
    extra: Sequence[Entry] = (),
    sentences: Sequence[Sequence[str]] = (),
    share: float = 0.0,
    progress: Progress = no_progress,
) -> Lexicon:
    """The lexicon from the cache, compiled first if need be.

    A trigram of `sentences` gets `share` of the probability, and their words join the vocabulary if the
    dictionary has them. The `word` of each `extra` entry must be in the trigram or in the sentences.
    """

    def build() -> Lexicon:
        progress(_STAGE, 0.0)
        ngrams = english_ngrams()
        if sentences:
            progress(_STAGE, 0.2)
            ngrams = interpolate(ngrams, estimate(sentences), share)
        progress(_STAGE, 0.5)
        lexicon = compile_lexicon([*word_entries(english_dictionary(), ngrams), *extra], ngrams)
        progress(_STAGE, 1.0)
        return lexicon

    sources = [_stamp(packaged_file(name)) for name in ("en-us.lm.bin", "cmudict-en-us.dict")]
    return cached_lexicon(repr((sources, list(extra), list(sentences), share)).encode(), build)


def _stamp(path: Path) -> tuple[int, int]:
    status = path.stat()
    return status.st_size, status.st_mtime_ns
