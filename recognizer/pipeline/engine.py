"""The models and settings with which an utterance is decoded."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

from recognizer.acoustic.deactivation import PhonePosteriors
from recognizer.acoustic.model import AcousticModel, FrontEnd
from recognizer.language.lexicon import Lexicon
from recognizer.search.astar.blocks import AStarDecoder
from recognizer.search.decoder import Decoder
from recognizer.search.options import SearchOptions
from recognizer.search.sync.reference_times import SyncDecoder
from recognizer.second_pass.choice import Weights
from recognizer.second_pass.familiar import Familiar
from recognizer.second_pass.judge import Judge
from recognizer.units import Floats, Frames

DECODERS: dict[str, Callable[..., Decoder]] = {"astar": AStarDecoder, "sync": SyncDecoder}
PUNCTUATIONS = ("auto", "spoken")


@dataclass(frozen=True, eq=False)
class Engine:
    """Immutable, so that one thread can replace it while another finishes an utterance with the old one."""

    model: AcousticModel
    lexicon: Lexicon
    options: SearchOptions
    search: str = "astar"
    forms: Mapping[str, str] = field(default_factory=dict)  # the user's written forms, by spoken form
    passes: int = 1  # 2 needs a model on the encoder
    punctuation: str = "spoken"
    familiar: Familiar = field(default_factory=Familiar)
    _idle: list[Decoder] = field(default_factory=list, init=False)

    @cached_property
    def posteriors(self) -> PhonePosteriors:
        return PhonePosteriors(self.model)

    @property
    def weights(self) -> Weights:
        return Weights(acoustic=self.model.trust * Weights().acoustic)

    def after(self, text: str) -> "Engine":
        """The same engine, with the same decoders, for speech that follows some text."""
        if not text.strip():
            return self
        engine = replace(self, familiar=self.familiar.after(text, self.lexicon))
        object.__setattr__(engine, "_idle", self._idle)
        return engine

    def judge(self, scores: Floats) -> Judge:
        return Judge(self.lexicon, self.model.tying, scores, self.familiar)

    def new_decoder(self, tracing: bool = False) -> Decoder:
        return DECODERS[self.search](self.lexicon, self.model.tying, self.options, tracing)

    def borrow_decoder(self) -> Decoder:
        """Making a decoder takes as long as decoding a short sentence, so they are used again."""
        try:
            decoder = self._idle.pop()
        except IndexError:
            return self.new_decoder()
        decoder.options = self.options
        decoder.reports.clear()
        decoder.begin_again()
        return decoder

    def give_back(self, decoder: Decoder) -> None:
        self._idle.append(decoder)

    def scores(self, samples: Floats, frames: Floats) -> Floats:
        """For an utterance. The filter bank's frames are given, since they depend on what was said before it."""
        return (
            self.model.scores(samples) if self.model.front_end is FrontEnd.ENCODER else self.model.frame_scores(frames)
        )

    def deactivated(self, scores: Floats) -> Floats:
        return self.posteriors.deactivate(scores, self.options.deactivation)

    def words_in(self, scores: Floats) -> list[tuple[str, Frames]]:
        """The likeliest words under [frame, state], and where each ends."""
        decoder = self.borrow_decoder()
        found = decoder.feed(scores) + decoder.finish().words
        self.give_back(decoder)
        return [(name, word.end) for word in found if (name := self.lexicon.name(word.entry))]
