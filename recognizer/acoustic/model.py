"""An acoustic model: all that is needed to give the score of state s at frame t."""

from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property

import numpy as np

from recognizer.acoustic.mixtures import Mixtures
from recognizer.acoustic.network import Network, NetworkStream
from recognizer.acoustic.passage_scorer import PassageScorer
from recognizer.acoustic.topology import Tying
from recognizer.signal import cepstra
from recognizer.signal.encoder import ENCODER_WIDTH, encoder_frames
from recognizer.signal.normalisation import FRAME_WIDTH, frames_of
from recognizer.signal.spectra import spectra_of
from recognizer.units import Floats


class FrontEnd(IntEnum):
    """What makes a model's frames."""

    FILTER_BANK = 0
    ENCODER = 1

    @property
    def width(self) -> int:
        return ENCODER_WIDTH if self else FRAME_WIDTH


# Neighbouring frames say much the same, so both kinds of model overstate their evidence. These factors
# make a nat of acoustic score worth a nat of the language model's.
MIXTURE_SCALES = {FrontEnd.FILTER_BANK: 0.16, FrontEnd.ENCODER: 0.12}
NETWORK_SCALES = {FrontEnd.FILTER_BANK: 0.32, FrontEnd.ENCODER: 0.24}


@dataclass(frozen=True, eq=False)
class AcousticModel:
    tying: Tying
    shape: Floats  # [band] the mean spectrum from which normalisation starts
    streams: tuple[Mixtures, ...]  # parallel, and of equal weight
    network: Network | None = None
    mixture_share: float = 0.0  # of the score, where there is a network to give the rest
    front_end: FrontEnd = FrontEnd.FILTER_BANK
    trust: float = 1.0  # the weight of its scores in the second pass; one that knows the speaker earns more

    @property
    def state_count(self) -> int:
        return len(self.streams[0].weights)

    @property
    def posterior_scale(self) -> float:
        """Scores over this are log likelihoods that are about as sure as they should be."""
        has_network = self.network and self.mixture_share < 1
        return NETWORK_SCALES[self.front_end] if has_network else 2.5 * MIXTURE_SCALES[self.front_end]

    def frames(self, samples: Floats) -> Floats:
        """What the model's front end makes of a whole utterance."""
        if self.front_end is FrontEnd.ENCODER:
            return encoder_frames(samples)
        return frames_of(spectra_of(samples), self.shape)

    def scores(self, samples: Floats) -> Floats:
        """[frame, state] for a whole utterance."""
        return self.frame_scores(self.frames(samples))

    def frame_scores(self, frames: Floats) -> Floats:
        if len(frames) and self._passage_scorer:
            return self._passage_scorer(frames)
        return Scorer(self).feed(frames, last=True)

    @cached_property
    def _passage_scorer(self) -> PassageScorer | None:
        mixtures, share = self.streams[0], self.mixture_share
        if self.front_end is FrontEnd.FILTER_BANK or not self.network or share == 1:
            return None
        weights = (1 - share) * NETWORK_SCALES[self.front_end], share * MIXTURE_SCALES[self.front_end]
        plain = len(self.streams) == 1 and mixtures.is_plain
        return PassageScorer(self.network, weights[0], mixtures, weights[1]) if plain else None


class Scorer:
    """Scores the frames of one utterance as they come."""

    def __init__(self, model: AcousticModel) -> None:
        share = model.mixture_share if model.network else 1.0
        network = model.network if share < 1 else None
        self._state_count = model.state_count
        self._streams = model.streams if share else ()
        self._network = NetworkStream(network) if network else None
        self._mixture_weight = share * MIXTURE_SCALES[model.front_end] / len(model.streams)
        self._network_weight = (1 - share) * NETWORK_SCALES[model.front_end]
        self._before, self._after = (network.before, network.after) if network else (cepstra.REACH,) * 2
        self._context: Floats = np.empty((0, model.front_end.width), np.float32)

    def feed(self, frames: Floats, last: bool = False) -> Floats:
        """[frame, state] for the frames whose right context has come, or with `last` for all that are left."""
        if not len(self._context) and len(frames):
            frames = cepstra.pad(frames, self._before, 0)
        window = np.concatenate([self._context, frames])
        if last and len(window):
            window = cepstra.pad(window, 0, self._after)
        count = max(0, len(window) - self._before - self._after)
        if self._network:
            scores = self._network_weight * self._network.feed(window[len(self._context) :])
        else:
            scores = np.zeros((count, self._state_count), np.float32)
        for stream in self._streams if count else ():
            features = stream.features(window[self._before - cepstra.REACH :][: count + 2 * cepstra.REACH])
            scores += self._mixture_weight * stream.log_likelihoods(features)
        self._context = window[count:]
        return scores
