"""Takes the weights out of Moonshine's files, which are onnxruntime's own graphs in FlatBuffers.

The graphs themselves are not run: they spend most of their time on shapes, padding and copies.
"""

import mmap
from collections.abc import Iterator

import numpy as np
from flatbuffers.table import Table

from recognizer.moonshine.package import checked_path
from recognizer.system.graphs import Matrix
from recognizer.units import Floats

# Where fields lie in the tables of onnxruntime's schema, ort.fbs.
_MODEL, _MODEL_GRAPH = 6, 18
_INITIALIZERS, _NODES = 4, 8
_NAME, _INPUTS, _ATTRIBUTES = 4, 20, 24
_ATTRIBUTE_GRAPH = 18
_DIMENSIONS, _TYPE, _DATA = 8, 10, 12
_TYPES = {1: np.float32, 2: np.uint8}


class Weights:
    """Each is found by the name of the operation that reads it."""

    def __init__(self, file: str) -> None:
        """Raises UnavailableError if the file is missing or damaged."""
        with checked_path(file).open("rb") as opened:
            data = mmap.mmap(opened.fileno(), 0, access=mmap.ACCESS_READ)
        graph = _child(_child(Table(data, int.from_bytes(data[:4], "little")), _MODEL), _MODEL_GRAPH)
        self._tensors: dict[str, Table] = {}
        self._operations: dict[str, Table] = {}
        self._take(graph)

    def copies(self, operation: str) -> list[np.ndarray]:
        """All that the operation reads. Whatever else is given here keeps the whole file in memory."""
        return [array.copy() for array in self._read_by(operation)]

    def matrix(self, operation: str) -> Matrix:
        return Matrix(*self._read_by(f"{operation}/MatMul_quant")[:3])

    def bias(self, operation: str) -> list[Floats]:
        """A matrix's, if it has one."""
        return self._read_by(f"{operation}/MatMul_quant")[3:]

    def gain(self, operation: str) -> Floats:
        """A layer normalisation's."""
        return self.copies(f"{operation}/LayerNormalization")[0]

    def _take(self, graph: Table) -> None:
        self._tensors |= {_name(tensor): tensor for tensor in _children(graph, _INITIALIZERS)}
        for node in _children(graph, _NODES):
            self._operations[name := _name(node).removeprefix("/model/decoder").lstrip("/")] = node
            if name == "optimum::if":  # the decoder is there twice, and the branch for a first token has every weight
                branches = {_name(attribute): attribute for attribute in _children(node, _ATTRIBUTES)}
                self._take(_child(branches["else_branch"], _ATTRIBUTE_GRAPH))

    def _read_by(self, operation: str) -> list[np.ndarray]:
        node = self._operations[operation]
        names = (node.String(place).decode() for place in _places(node, _INPUTS))
        return [_array(self._tensors[name]) for name in names if name in self._tensors]


def _name(table: Table) -> str:
    return str(table.String(table.Pos + table.Offset(_NAME)).decode())


def _child(table: Table, field: int) -> Table:
    return Table(table.Bytes, table.Indirect(table.Pos + table.Offset(field)))


def _places(table: Table, field: int) -> range:
    first = table.Vector(offset := table.Offset(field))
    return range(first, first + 4 * table.VectorLen(offset), 4)


def _children(table: Table, field: int) -> Iterator[Table]:
    return (Table(table.Bytes, table.Indirect(place)) for place in _places(table, field))


def _array(tensor: Table) -> np.ndarray:
    def vector(field: int, kind: type) -> np.ndarray:
        offset = tensor.Offset(field)
        return np.frombuffer(tensor.Bytes, kind, tensor.VectorLen(offset), tensor.Vector(offset))

    kind = _TYPES[tensor.Bytes[tensor.Pos + tensor.Offset(_TYPE)]]
    return vector(_DATA, np.uint8).view(kind).reshape(vector(_DIMENSIONS, np.int64))
