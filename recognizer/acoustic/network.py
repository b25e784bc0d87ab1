"""A time-delay network that estimates the posteriors of the tied states (Renals and Hochberg 1999).

Posterior over prior stands in for the likelihood. Every layer is one matrix product on a patch of its
input, [frame, position, channel]. On filter-bank frames the first layers slide along the frequency axis, which
helps with unheard voices; the rest see a single position, and reach across time at growing distances.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from recognizer.signal.encoder import ENCODER_WIDTH
from recognizer.signal.spectra import BANDS
from recognizer.units import SPECTRA_PER_FRAME, Floats, Frames, Ints

_SPECTRUM_SCALE, _ENCODER_SCALE = 0.3, 2.0  # bring the frames near unit variance
LEAST_LOG_POSTERIOR = -60.0
BYPASS = 0.75  # how much of a block's input is added to its output


class Wiring(NamedTuple):
    """How a layer is connected."""

    before: Frames  # it reads the frames from `before` earlier
    after: Frames  # to `after` later,
    taps: int  # this many of them, evenly spaced
    span: int  # positions in a patch
    stride: int  # positions between patches
    rectified: bool
    bypassed: bool  # whether it ends a block of two layers, whose input goes round them

    @property
    def offsets(self) -> range:
        reach = self.before + self.after
        return range(0, reach + 1, reach // (self.taps - 1) if self.taps > 1 else 1)


@dataclass(frozen=True, eq=False)
class Layer:
    wiring: Wiring
    weights: Floats  # [(tap, position in the patch, channel), output channel]
    bias: Floats

    def patches(self, inputs: Floats) -> Floats:
        """[frame, ..., position, channel] to [fewer frames, ..., patch, everything in the patch]."""
        wiring = self.wiring
        length = max(0, len(inputs) - wiring.before - wiring.after)
        last = inputs.shape[-2] - wiring.span
        if not last:
            inputs = inputs.reshape(*inputs.shape[:-2], 1, wiring.span * inputs.shape[-1])
        places = [slice(p, p + last + 1, wiring.stride) for p in range(wiring.span if last else 1)]
        return np.concatenate([inputs[t : t + length, ..., p, :] for t in wiring.offsets for p in places], -1)

    def apply(self, patches: Floats) -> Floats:
        outputs = patches.reshape(-1, patches.shape[-1]) @ self.weights
        outputs += self.bias
        if self.wiring.rectified:
            np.maximum(outputs, 0, out=outputs)
        return outputs.reshape(*patches.shape[:-1], len(self.bias))


@dataclass(frozen=True, eq=False)
class Network:
    layers: tuple[Layer, ...]
    log_priors: Floats  # [state]
    triphone_counts: Ints  # [left, phone, right] in the training speech; further training needs them

    @property
    def before(self) -> Frames:
        return sum(layer.wiring.before for layer in self.layers)

    @property
    def after(self) -> Frames:
        return sum(layer.wiring.after for layer in self.layers)


def bypass_lag(layers: Sequence[Layer], last: int) -> Frames:
    """How many frames at the start of a block's input are only context, and so have no output."""
    return layers[last - 1].wiring.before + layers[last].wiring.before


def as_input(frames: Floats) -> Floats:
    """[frame, ..., width] to [frame, ..., band, spectrum of the frame]. The encoder's frames have one position."""
    if frames.shape[-1] == ENCODER_WIDTH:
        return _ENCODER_SCALE * frames[..., None, :]
    return _SPECTRUM_SCALE * frames.reshape(*frames.shape[:-1], SPECTRA_PER_FRAME, BANDS).swapaxes(-1, -2)


class NetworkStream:
    """Runs a network over frames as they come. Each layer keeps the inputs that it will read again."""

    def __init__(self, network: Network) -> None:
        self._network = network
        self._kept: dict[int, Floats] = {}
        self._bypasses: dict[int, Floats] = {}

    def feed(self, frames: Floats) -> Floats:
        """Scaled log likelihoods, [frame, state], of the frames whose whole context has now been fed."""
        layers = self._network.layers
        values = block_input = as_input(frames)
        for number, layer in enumerate(layers):
            inputs = np.concatenate([self._kept.get(number, values[:0]), values])
            outputs = layer.apply(layer.patches(inputs))
            self._kept[number] = inputs[len(outputs) :]
            if layer.wiring.bypassed:
                queue = np.concatenate([self._bypasses.get(number, block_input[:0]), block_input])
                outputs += BYPASS * queue[bypass_lag(layers, number) :][: len(outputs)]
                self._bypasses[number] = queue[len(outputs) :]
            block_input, values = values, outputs
        return log_softmax(values[:, 0]) - self._network.log_priors


def log_softmax(logits: Floats) -> Floats:
    logits = np.maximum(logits - logits.max(axis=-1, keepdims=True), LEAST_LOG_POSTERIOR)
    return logits - np.log(np.exp(logits).sum(axis=-1, keepdims=True))
