"""What the trainers learn from."""

from dataclasses import dataclass
from functools import cached_property

from recognizer.alignment.script_graph import ScriptGraph, build_script_graph
from recognizer.language.phones import Pronunciation
from recognizer.units import Floats


@dataclass(frozen=True, eq=False)
class Example:
    """A sentence or so of speech, and the words that were said in it."""

    words: list[str]
    pronunciations: list[list[Pronunciation]]  # of each word
    spectra: Floats  # [spectrum, band], not normalised

    @cached_property
    def graph(self) -> ScriptGraph:
        return build_script_graph(self.pronunciations)
