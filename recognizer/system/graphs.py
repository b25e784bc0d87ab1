"""Describes a network to onnxruntime, whose 8-bit matrix products are five times as fast as NumPy's float ones.

A description is an ONNX model. The few protocol buffer messages that it takes are written here, since importing
the `onnx` package would add a tenth to the time that Starling takes to start.
"""

import functools
import itertools
import struct
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from recognizer.errors import UnavailableError
from recognizer.units import Floats

Value = str  # the name of a tensor in a graph
Run = Callable[..., list[np.ndarray]]  # from a graph's inputs, in order, to its outputs; any thread may call it

_TYPES = {np.dtype(kind): number for kind, number in (("f4", 1), ("u1", 2), ("i1", 3), ("i4", 6), ("i8", 7))}
_OPERATOR_SETS = {"": 18, "com.microsoft": 1}
_MICROSOFT = ("DynamicQuantizeMatMul", "Gelu", "MultiHeadAttention", "QuickGelu", "RotaryEmbedding")
_IR_VERSION = 8


class Matrix(NamedTuple):
    """[input, output] in 8 bits. Its values are `scale * (steps - zero)`, and those two may differ by output."""

    steps: np.ndarray
    scale: Floats
    zero: np.ndarray

    @classmethod
    def rounded(cls, values: Floats) -> "Matrix":
        scale = np.abs(values).max(axis=0) / np.float32(127) + np.float32(1e-12)
        return cls(np.rint(values / scale).astype(np.int8), scale, np.zeros(len(scale), np.int8))

    def typed(self, kind: type) -> "Matrix":
        """The same values, in signed or unsigned steps."""
        if self.steps.dtype == kind:
            return self
        return Matrix(
            (self.steps.view(np.uint8) ^ 128).view(kind),
            self.scale,
            np.asarray(self.zero.view(np.uint8) ^ 128).view(kind),
        )

    def values(self) -> Floats:
        return self.scale * np.subtract(self.steps, self.zero, dtype=np.float32)


class Graph:
    def __init__(self) -> None:
        self._inputs: list[Value] = []
        self._parts: list[bytes | memoryview] = []  # of a GraphProto
        self._names = (f"v{number}" for number in itertools.count())

    def input(self, kind: type = np.float32) -> Value:
        self._inputs.append(name := next(self._names))
        self._parts.append(_field(11, _value_info(name, kind)))
        return name

    def constant(self, array: np.ndarray | list[int]) -> Value:
        array, name = np.asarray(array, np.int64 if isinstance(array, list) else None, "C"), next(self._names)
        head = b"".join(_field(1, size) for size in array.shape) + _field(2, _TYPES[array.dtype]) + _field(8, name)
        head += _opening(9, array.nbytes)
        self._parts += [_opening(5, len(head) + array.nbytes), head, array.reshape(-1).view(np.uint8).data]
        return name

    def apply(self, operator: str, *inputs: Value | np.ndarray | list[int], **attributes: float | list[int]) -> Value:
        """An input that is left out is an empty name."""
        return self.apply_for(1, operator, *inputs, **attributes)[0]

    def apply_for(
        self, outputs: int, operator: str, *inputs: Value | np.ndarray | list[int], **attributes: float | list[int]
    ) -> list[Value]:
        made = [next(self._names) for _ in range(outputs)]
        fields = [_field(1, each if isinstance(each, str) else self.constant(each)) for each in inputs]
        fields += [*(_field(2, name) for name in made), _field(4, operator)]
        fields += [_field(5, _attribute(name, value)) for name, value in attributes.items()]
        fields += [_field(7, "com.microsoft")] * (operator in _MICROSOFT)
        self._parts.append(_field(1, b"".join(fields)))
        return made

    def times(self, value: Value, matrix: Matrix, *bias: Floats) -> Value:
        """The value is rounded to 8 bits too, over the range of the whole tensor."""
        return self.apply("DynamicQuantizeMatMul", value, *matrix.typed(_fastest_exact_type()), *bias)

    def finish(self, *outputs: Value) -> Run:
        """The outputs are floats. Raises UnavailableError without onnxruntime."""
        try:
            import onnxruntime
        except ImportError as error:
            raise UnavailableError(f"onnxruntime cannot be loaded ({error})") from None

        onnxruntime.disable_telemetry_events()
        options = onnxruntime.SessionOptions()
        options.intra_op_num_threads = options.inter_op_num_threads = 1
        # Either would hold on to memory for the longest input that it has ever had.
        options.enable_mem_pattern = options.enable_cpu_mem_arena = False
        options.log_severity_level = 3
        session = onnxruntime.InferenceSession(self._model(outputs), options, ["CPUExecutionProvider"])
        session._model_bytes = None  # a second copy of the weights, kept in case the provider is changed
        names, wanted = self._inputs, list(outputs)
        return lambda *inputs: session.run(wanted, dict(zip(names, inputs, strict=True)))

    def _model(self, outputs: tuple[Value, ...]) -> bytes:
        parts, self._parts = self._parts, []
        parts += [_field(2, "graph"), *(_field(12, _value_info(name, np.float32)) for name in outputs)]
        sets = (_field(8, _field(1, domain) + _field(2, version)) for domain, version in _OPERATOR_SETS.items())
        return b"".join([_field(1, _IR_VERSION), *sets, _opening(7, sum(map(len, parts))), *parts])


@functools.cache
def _fastest_exact_type() -> type:
    """Signed steps multiply twice as fast, but x86 processors that lack VNNI overflow on them."""
    graph, ones = Graph(), np.ones((64, 64), np.float32)
    product = graph.finish(graph.apply("DynamicQuantizeMatMul", graph.input(), *Matrix.rounded(ones)))
    return np.int8 if all(np.allclose(product(rows)[0], len(ones), 0.01) for rows in (ones, ones[:1])) else np.uint8


def _value_info(name: Value, kind: type) -> bytes:
    return _field(1, name) + _field(2, _field(1, _field(1, _TYPES[np.dtype(kind)])))


def _attribute(name: str, value: float | list[int]) -> bytes:
    if isinstance(value, list):
        return _field(1, name) + b"".join(_field(8, each) for each in value) + _field(20, 7)
    if isinstance(value, int):
        return _field(1, name) + _field(3, value) + _field(20, 2)
    return _field(1, name) + _varint(2 << 3 | 5) + struct.pack("<f", value) + _field(20, 1)


def _field(number: int, value: int | str | bytes) -> bytes:
    if isinstance(value, int):
        return _varint(number << 3) + _varint(value % 2**64)
    data = value.encode() if isinstance(value, str) else value
    return _opening(number, len(data)) + data


def _opening(number: int, length: int) -> bytes:
    """Of a field that holds so many bytes."""
    return _varint(number << 3 | 2) + _varint(length)


def _varint(number: int) -> bytes:
    return bytes([number]) if number < 128 else bytes([number & 127 | 128]) + _varint(number >> 7)
