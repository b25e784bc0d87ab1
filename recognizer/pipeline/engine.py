"""The models and settings with which an utterance is decoded."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property

from recognizer.acoustic.deactivation import PhonePosteriors
from recognizer.acoustic.model import AcousticModel, Scorer
from recognizer.language.lexicon import Lexicon
from recognizer.search.astar.blocks import AStarDecoder
from recognizer.search.decoder import Decoder
from recognizer.search.options import SearchOptions
from recognizer.search.sync.reference_times import SyncDecoder
from recognizer.signal.normalisation import frames_of
from recognizer.text.commands import COMMAND
from recognizer.units import Floats, Frames

DECODERS: dict[str, Callable[..., Decoder]] = {"astar": AStarDecoder, "sync": SyncDecoder}


@dataclass(frozen=True, eq=False)
class Engine:
    """Immutable, so that one thread can replace it while another finishes an utterance with the old one."""

    model: AcousticModel
    lexicon: Lexicon
    options: SearchOptions
    search: str = "astar"
    forms: Mapping[str, str] = field(default_factory=dict)  # the user's written forms, by spoken form
    _idle: list[Decoder] = field(default_factory=list, init=False)

    @cached_property
    def posteriors(self) -> PhonePosteriors:
        return PhonePosteriors(self.model)

    def new_decoder(self, tracing: bool = False) -> Decoder:
        return DECODERS[self.search](self.lexicon, self.model.tying, self.options, tracing)

    def borrow_decoder(self) -> Decoder:
        """Making a decoder takes as long as decoding a short sentence, so they are used again."""
        try:
            return self._idle.pop()
        except IndexError:
            return self.new_decoder()

    def give_back(self, decoder: Decoder) -> None:
        self._idle.append(decoder)

    def scores(self, frames: Floats) -> Floats:
        return Scorer(self.model).feed(frames, last=True)

    def deactivated(self, scores: Floats) -> Floats:
        return self.posteriors.deactivate(scores, self.options.deactivation)

    def words_in(self, scores: Floats) -> list[tuple[str, Frames]]:
        """The likeliest words under [frame, state], and where each ends."""
        decoder = self.borrow_decoder()
        found = decoder.feed(scores) + decoder.finish().words
        decoder.reports.clear()
        self.give_back(decoder)
        return [(name, word.end) for word in found if (name := self.lexicon.name(word.entry))]

    def spoken_words(self, spectra: Floats) -> list[str]:
        """The words in the spectra of one utterance, which need no endpointing."""
        found = self.words_in(self.deactivated(self.scores(frames_of(spectra, self.model.shape))))
        return " ".join(name.removeprefix(COMMAND) for name, _ in found).split()
