"""The recipe for the shipped knowledge of written English: `python -m recognizer.training.prose --help`.

It makes a trigram of prose, which is mixed into the general model, and a list of the words that take a capital.
"""

from collections import Counter
from collections.abc import Iterator
from pathlib import Path

import click
import numpy as np

from recognizer.errors import StarlingError
from recognizer.files.text_files import read_text
from recognizer.language.dictionary import english_dictionary
from recognizer.language.ngram_files import compact_bytes
from recognizer.language.ngrams import estimate, interpolate, pruned
from recognizer.text.spoken import Token, spoken_sentences, written_sentences

_FORMAL_SHARE = 0.2
_KEPT = (650_000, 750_000)  # bigrams and trigrams
_OVERLAP = 6  # words in a row that mark a sentence as taken from a text to be left out
_USUALLY_CAPITAL, _SEEN_ENOUGH = 0.9, 4
_UNKNOWN = "<unk>"


def _sentences(folder: Path) -> list[list[Token]]:
    return [each for path in sorted(folder.glob("*.txt")) for each in written_sentences(read_text(path))]


def _runs(words: list[str]) -> Iterator[tuple[str, ...]]:
    return zip(*(words[skip:] for skip in range(_OVERLAP)), strict=False)


def _spoken(sentences: list[list[Token]], forbidden: set[tuple[str, ...]]) -> Iterator[list[str]]:
    dictionary = english_dictionary()
    for sentence in sentences:
        words = [word for token in sentence for word in token.readings[0]]
        if forbidden.isdisjoint(_runs(words)):
            yield [word if word in dictionary else _UNKNOWN for word in words]


def capitalised_words(sentences: list[list[Token]], large: set[str], common: set[str]) -> list[str]:
    """Those that spelling lists give only with a capital, or with one that the prose nearly always uses."""
    seen = Counter(token.written for sentence in sentences for token in sentence[1:])
    forms: dict[str, str] = {}
    for word in sorted(large, key=lambda word: (seen[word], word in common, word.istitle(), word)):
        lower = word.lower()
        if word == lower or len(word) < 3 or lower not in english_dictionary() or word.endswith("'s"):
            continue
        share = seen[word] / np.maximum(1, seen[word] + seen[lower])
        usual = share >= _USUALLY_CAPITAL and seen[word] >= _SEEN_ENOUGH
        only = lower not in large or (word in common and lower not in common and share >= 0.5)
        if only or (usual and (lower not in common or not seen[lower] or share >= 0.97)):
            forms[lower] = word
    return sorted(forms.values())


_FOLDER = click.Path(exists=True, file_okay=False, path_type=Path)
_FILE = click.Path(exists=True, dir_okay=False, path_type=Path)


@click.command()
@click.argument("narrative", type=_FOLDER)
@click.argument("formal", type=_FOLDER)
@click.argument("large_word_list", type=_FILE)
@click.argument("common_word_list", type=_FILE)
@click.argument("output", type=_FOLDER)
@click.option("--leave-out", type=_FOLDER, help="Drop sentences that overlap any .txt file below this folder.")
def main(
    narrative: Path, formal: Path, large_word_list: Path, common_word_list: Path, output: Path,
    leave_out: Path | None,
) -> None:  # fmt: skip
    """Write prose.npz and capitals.txt in OUTPUT, from the .txt files in NARRATIVE and FORMAL."""
    try:
        texts = [read_text(path) for path in (leave_out.rglob("*.txt") if leave_out else ())]
        forbidden = {run for text in texts for each in spoken_sentences(text) for run in _runs(each)}
        stories, speeches = _sentences(narrative), _sentences(formal)
        first, second = (estimate(_spoken(each, forbidden)) for each in (stories, speeches))
        (output / "prose.npz").write_bytes(compact_bytes(pruned(interpolate(first, second, _FORMAL_SHARE), _KEPT)))
        lists = (set(read_text(path).split()) for path in (large_word_list, common_word_list))
        (output / "capitals.txt").write_text("\n".join(capitalised_words(stories + speeches, *lists)) + "\n")
    except (StarlingError, OSError) as error:
        raise click.ClickException(str(error)) from None


if __name__ == "__main__":
    main()
