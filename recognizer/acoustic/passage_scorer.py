"""Scores a whole passage of the encoder's frames in one call to onnxruntime, in a third of NumPy's time.

`model.Scorer` is the plain statement of the same sum. This differs from it by a few hundredths of a nat: the
network's products are in 8 bits, and each mixture's best Gaussian stands for them all.
"""

import functools
from dataclasses import replace

import numpy as np

from recognizer.acoustic.mixtures import Mixtures
from recognizer.acoustic.network import BYPASS, LEAST_LOG_POSTERIOR, Network, as_input, bypass_lag
from recognizer.signal.cepstra import features_of, pad
from recognizer.system.graphs import Graph, Matrix, Value
from recognizer.units import Floats, Frames

_END = 2**31  # of a slice


class PassageScorer:
    def __init__(self, network: Network, network_weight: float, mixtures: Mixtures, mixture_weight: float) -> None:
        """The mixtures must be continuous, and not conditional."""
        self._network, self._mixtures, graph = network, mixtures, Graph()
        posteriors = _log_posteriors(graph, graph.input(), network)
        total = graph.apply("Mul", posteriors, np.array(network_weight, np.float32))

        terms = mixture_weight * replace(mixtures).coefficients  # of a copy, which will not keep them
        terms[:, :, -1] += mixture_weight * np.log(mixtures.weights.T) - network_weight * network.log_priors
        powers = graph.input()
        best = functools.reduce(
            functools.partial(graph.apply, "Max"),
            (graph.apply("MatMul", powers, each.T) for each in terms),
        )
        self._run = graph.finish(graph.apply("Add", total, best))

    def __call__(self, frames: Floats) -> Floats:
        """[frame, state]"""
        mixtures, padded = self._mixtures, pad(frames, self._network.before, self._network.after)
        features = features_of(frames, mixtures.projection) + mixtures.offset
        return self._run(as_input(padded)[:, 0], mixtures.powers(features))[0]


def _log_posteriors(graph: Graph, value: Value, network: Network) -> Value:
    def without(value: Value, first: Frames, last: Frames) -> Value:
        return graph.apply("Slice", value, [first], [-last or _END]) if first or last else value

    block_input, layers = value, network.layers
    for number, layer in enumerate(layers):
        wiring = layer.wiring
        taps = [without(value, offset, wiring.before + wiring.after - offset) for offset in wiring.offsets]
        patches = graph.apply("Concat", *taps, axis=1) if len(taps) > 1 else taps[0]
        outputs = graph.times(patches, Matrix.rounded(layer.weights), layer.bias)
        if wiring.rectified:
            outputs = graph.apply("Relu", outputs)
        if wiring.bypassed:
            around = without(block_input, bypass_lag(layers, number), layers[number - 1].wiring.after + wiring.after)
            outputs = graph.apply("Add", outputs, graph.apply("Mul", around, np.array(BYPASS, np.float32)))
        block_input, value = value, outputs
    return graph.apply("Clip", graph.apply("LogSoftmax", value), np.array(LEAST_LOG_POSTERIOR, np.float32))
