"""An utterance's state scores, made again as dictation made them, with one run of the encoder."""

from recognizer.acoustic.model import FrontEnd
from recognizer.pipeline.engine import Engine
from recognizer.signal.encoder import SURE_OF_CUT, Passage, encode
from recognizer.units import SAMPLES_PER_FRAME, Floats


def score_again(engine: Engine, samples: Floats, frames: Floats) -> tuple[Floats, Passage | None]:
    """Also the passage for the proposer, if there is to be a second pass."""
    if engine.model.front_end is not FrontEnd.ENCODER or len(samples) > SURE_OF_CUT * SAMPLES_PER_FRAME:
        return engine.scores(samples, frames), None
    passage = encode(samples)
    return engine.model.frame_scores(passage.frames()), passage if engine.passes == 2 else None
