"""Pronouncing dictionaries in the CMU format."""

import functools
import importlib.metadata
import re
from pathlib import Path

from recognizer.errors import StarlingError
from recognizer.language.phones import Pronunciation, parse_phones
from recognizer.system import folders

Dictionary = dict[str, list[Pronunciation]]

NEW_WORDS_PATH = folders.RESOURCES / "new-words.txt"

_VARIANT = re.compile(r"\(\d+\)$")


def packaged_file(name: str) -> Path:
    """An English data file from the PocketSphinx package, found without importing it."""
    try:
        package = importlib.metadata.distribution("pocketsphinx")
    except importlib.metadata.PackageNotFoundError:
        raise StarlingError("the pocketsphinx package, which holds the dictionary, is missing") from None
    return Path(str(package.locate_file(f"pocketsphinx/model/en-us/{name}")))


def parse_dictionary(text: str, source: str) -> Dictionary:
    """Read lines such as `read(2) R IY D`, lowering the words' case. `source` names the text in errors."""
    dictionary: Dictionary = {}
    for number, line in enumerate(text.splitlines(), 1):
        fields = line.partition(" #")[0].split(maxsplit=1)
        if not fields or line.startswith(";;;"):
            continue
        try:
            phones = parse_phones("".join(fields[1:]))
        except ValueError as error:
            raise StarlingError(f"{source}, line {number}: {error}") from None
        known = dictionary.setdefault(_VARIANT.sub("", fields[0]).lower(), [])
        if phones not in known:
            known.append(phones)
    return dictionary


@functools.cache
def english_dictionary() -> Dictionary:
    """The CMU dictionary and our newer words. It is shared between callers, who must not change it."""
    return parse_dictionary(NEW_WORDS_PATH.read_text("utf-8"), str(NEW_WORDS_PATH)) | cmu_dictionary()


@functools.cache
def cmu_dictionary() -> Dictionary:
    path = packaged_file("cmudict-en-us.dict")
    return parse_dictionary(path.read_text("utf-8"), str(path))
