"""Moonshine's decoder: six layers that attend to earlier tokens and to the encoder's vectors.

The tokens need not be one row. Each says which of the others it follows, so a whole tree of readings goes through
in one step, and each shares the work on its prefix.
"""

import functools
from typing import NamedTuple

import numpy as np

from recognizer.moonshine.package import DECODER
from recognizer.moonshine.transformer import HEAD_WIDTH, HEADS, LAYERS, Transformer
from recognizer.moonshine.weights import Weights
from recognizer.system.graphs import Matrix, Run, Value
from recognizer.units import Floats

_UNSEEN = np.float32(-1e9)


class _Decoder(NamedTuple):
    embeddings: Matrix  # [token, WIDTH]; the last layer's weights are the same
    listen: Run
    step: Run


class Decoding:
    """The decoder at work on one passage. It keeps the keys and values of the sound, and of every token given."""

    def __init__(self, vectors: Floats) -> None:
        self._decoder = load_decoder()
        self._sound = self._decoder.listen(vectors[None])
        self._memory = [np.empty((1, HEADS, 0, HEAD_WIDTH), np.float32)] * (2 * LAYERS)

    def add(self, tokens: list[int], follows: np.ndarray) -> tuple[Floats, Floats]:
        """`follows` is [token, every token given so far]: whether that is itself, or comes before it in its reading.

        Gives each token's last hidden vector, and the log probability of each token after it.
        """
        places, mask = follows.sum(axis=1, dtype=np.int64) - 1, ~follows * _UNSEEN
        hidden, chances, *self._memory = self._decoder.step(
            self.embeddings(tokens)[None], places[None], mask[None, None], *self._memory, *self._sound
        )
        return hidden[0], chances[0]

    def embeddings(self, tokens: list[int]) -> Floats:
        """A token's logit is its embedding times a hidden vector."""
        return self._decoder.embeddings._replace(steps=self._decoder.embeddings.steps[tokens]).values()


@functools.cache
def load_decoder() -> _Decoder:
    """Raises UnavailableError if it cannot be had."""
    weights = Weights(DECODER)
    return _Decoder(embeddings_in(weights), _listening(Transformer(weights)), _stepping(Transformer(weights)))


def embeddings_in(weights: Weights) -> Matrix:
    return Matrix(
        *weights.copies("embed_tokens/Gather"), *weights.copies("embed_tokens/Gather_output_0_DequantizeLinear")
    )


def _listening(graph: Transformer) -> Run:
    """From the encoder's vectors to each layer's keys and values for them, [1, head, place, HEAD_WIDTH]."""
    vectors = graph.input()
    made = [graph.linear(vectors, f"layers.{n}/encoder_attn/{each}_proj") for n in range(LAYERS) for each in "kv"]
    split = [graph.apply("Reshape", each, [1, -1, HEADS, HEAD_WIDTH]) for each in made]
    return graph.finish(*(graph.apply("Transpose", each, perm=[0, 2, 1, 3]) for each in split))


def _stepping(graph: Transformer) -> Run:
    value, places, mask = graph.input(), graph.input(np.int64), graph.input()
    earlier, sound = ([(graph.input(), graph.input()) for _ in range(LAYERS)] for _ in range(2))
    memory: list[Value] = []
    for number in range(LAYERS):
        layer = f"layers.{number}"
        value, *kept = graph.self_attention(value, layer, places, mask, *earlier[number])
        memory += kept

        normal = graph.normalised(value, f"{layer}/post_attention_layernorm")
        queries = graph.linear(normal, f"{layer}/encoder_attn/q_proj")
        heard = graph.apply("MultiHeadAttention", queries, *sound[number], num_heads=HEADS)
        value = graph.apply("Add", value, graph.linear(heard, f"{layer}/encoder_attn/o_proj"))

        wide = graph.linear(graph.normalised(value, f"{layer}/final_layernorm"), f"{layer}/mlp/fc1")
        signal, gate = graph.apply_for(2, "Split", wide, axis=-1, num_outputs=2)
        gated = graph.apply("Mul", signal, graph.apply("QuickGelu", gate, alpha=1.0))
        value = graph.apply("Add", value, graph.linear(gated, f"{layer}/mlp/fc2"))
    hidden = graph.normalised(value, "norm")
    return graph.finish(hidden, graph.apply("LogSoftmax", graph.linear(hidden, "proj_out")), *memory)
