"""What the trainers learn from."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

from recognizer.alignment.script_graph import ScriptGraph, build_script_graph
from recognizer.language.phones import Pronunciation
from recognizer.signal.spectra import spectra_of
from recognizer.units import Floats


@dataclass(frozen=True, eq=False)
class Example:
    """A sentence or so of speech, and the words that were said in it."""

    words: list[str]
    pronunciations: list[list[Pronunciation]]  # of each word
    samples: Callable[[], Floats]  # fetched when wanted, since hours of them would fill the memory

    @cached_property
    def spectra(self) -> Floats:
        """[spectrum, band], not normalised."""
        return spectra_of(self.samples())

    @cached_property
    def graph(self) -> ScriptGraph:
        return build_script_graph(self.pronunciations)
