"""The models and settings with which an utterance is decoded."""

from dataclasses import dataclass

from recognizer.acoustic.model import AcousticModel
from recognizer.language.lexicon import Lexicon
from recognizer.search.astar import AStarDecoder
from recognizer.search.decoder import Decoder
from recognizer.search.options import SearchOptions

DECODERS = {"astar": AStarDecoder}


@dataclass(frozen=True, eq=False)
class Engine:
    """Immutable, so that one thread can replace it while another finishes an utterance with the old one."""

    model: AcousticModel
    lexicon: Lexicon
    options: SearchOptions
    search: str = "astar"

    def new_decoder(self) -> Decoder:
        return DECODERS[self.search](self.lexicon, self.model.tying, self.options)
