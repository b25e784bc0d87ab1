"""Moonshine's encoder: three convolutions of the samples, and then six layers of attention over all of them."""

import functools

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from recognizer.moonshine.package import ENCODER
from recognizer.moonshine.transformer import LAYERS, Transformer
from recognizer.moonshine.weights import Weights
from recognizer.system.graphs import Run, Value
from recognizer.units import Floats, Ints

_CONVOLUTIONS = ((127, 64), (7, 3), (3, 2))  # the span and the stride of each


def vectors_of(samples: Floats) -> Floats:
    """[place, WIDTH]: one for every 384 samples, the first centred on sample 447."""
    span, stride = _CONVOLUTIONS[0]
    first = np.ascontiguousarray(sliding_window_view(samples, span)[::stride], np.float32)
    second = _patches(len(first), *_CONVOLUTIONS[1])
    third = _patches(len(second), *_CONVOLUTIONS[2])
    return load_encoder()(first[None, None], second, third, np.arange(len(third))[None])[0][0]


def _patches(length: int, span: int, stride: int) -> Ints:
    return np.arange(0, length - span + 1, stride)[:, None] + np.arange(span)


@functools.cache
def load_encoder() -> Run:
    """Raises UnavailableError if it cannot be had."""
    graph = Transformer(Weights(ENCODER))
    value = _convolve(graph, graph.input(), graph.input(np.int64), graph.input(np.int64))
    places = graph.input(np.int64)
    for layer in (f"layers.{number}" for number in range(LAYERS)):
        (value,) = graph.self_attention(value, layer, places)
        wide = graph.linear(graph.normalised(value, f"{layer}/post_attention_layernorm"), f"{layer}/mlp/fc1")
        value = graph.apply("Add", value, graph.linear(graph.apply("Gelu", wide), f"{layer}/mlp/fc2"))
    return graph.finish(graph.apply("LayerNormalization", value, graph.weights.copies("SkipLayerNormalization")[0]))


def _convolve(graph: Transformer, samples: Value, *patches: Value) -> Value:
    """Each convolution is a matrix product on patches. In 8 bits, these would put the vectors out by a fifth."""
    floats = graph.weights.copies
    value = graph.apply("Tanh", graph.apply("MatMul", samples, floats("conv1/Conv")[0][:, 0].T))
    one, none = np.ones(1, np.float32), np.zeros(1, np.float32)
    value = graph.apply("Squeeze", graph.apply("InstanceNormalization", value, one, none), [0])
    value = graph.apply("Add", graph.apply("Mul", value, floats("groupnorm/Mul")[0].T), floats("groupnorm/Add")[0].T)
    for name, rows in zip(("conv2", "conv3"), patches, strict=True):
        kernel, bias = floats(f"{name}/Conv")
        matrix = kernel.T.reshape(-1, len(bias))
        value = graph.apply("Reshape", graph.apply("Gather", value, rows, axis=1), [0, 0, -1])
        value = graph.apply("Gelu", graph.apply("Add", graph.apply("MatMul", value, matrix), bias))
    return value
