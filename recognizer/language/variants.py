"""How often readers use each of a word's pronunciations. A file has lines such as `the 8120 DH AH`."""

import math
from collections import Counter

from recognizer.language.dictionary import Dictionary
from recognizer.language.phones import Pronunciation, parse_phones, spell_phones
from recognizer.system import folders
from recognizer.units import Nats

VARIANTS_PATH = folders.RESOURCES / "variants.txt"

_ADDED_COUNT = 2

Variant = tuple[str, Pronunciation]


def variants_text(counts: Counter[Variant]) -> str:
    return "".join(f"{word} {count} {spell_phones(phones)}\n" for (word, phones), count in sorted(counts.items()))


def variant_scores(text: str, dictionary: Dictionary) -> dict[Variant, Nats]:
    """Log probabilities relative to the word's commonest variant, so that having several costs a word nothing."""
    rows = (line.split(maxsplit=2) for line in text.splitlines())
    counts = Counter({(word, parse_phones(phones)): int(count) for word, count, phones in rows})
    scores: dict[Variant, Nats] = {}
    for word in {word for word, _ in counts}:
        heard = {phones: counts[word, phones] + _ADDED_COUNT for phones in dictionary.get(word, ())}
        scores |= {(word, phones): math.log(count / max(heard.values())) for phones, count in heard.items()}
    return scores
