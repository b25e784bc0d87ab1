"""Arithmetic on rows that hold a score for each phone, where the A* search spends much of its time.

numba's loops over so few numbers take them one at a time. In a kernel, these functions take a row as one vector.
Each is stated first in NumPy, and then for LLVM.
"""

import functools
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core.cgutils import get_or_insert_function
from numba.extending import lower_builtin, type_callable

from recognizer.language.phones import PHONE_COUNT
from recognizer.units import Floats, Nats


def fill(row: Floats, score: Nats) -> None:
    row[:] = score


def raise_to(row: Floats, score: Nats, others: Floats) -> None:
    row[:] = np.maximum(row, score + others)


def raise_to_each(row: Floats, scores: Floats, table: Floats) -> None:
    for score, others in zip(scores, table, strict=True):
        raise_to(row, score, others)


def add_to_better(row: Floats, scores: Floats, one: Floats, other: Floats) -> None:
    row[:] = scores + np.maximum(one, other)


def largest(row: Floats) -> Nats:
    return float(row.max())


_SCORE, _ROW, _TABLE = types.float32, types.float32[::1], types.float32[:, ::1]
_VECTOR, _INDEX = ir.VectorType(ir.FloatType(), PHONE_COUNT), ir.IntType(32)


def _compile(function: Callable, kinds: tuple, work: Callable, result: Any = types.void) -> None:
    """`work` is given a builder and each argument as a vector. What it makes is the `result`, or else the first row."""

    def generate(context: Any, builder: Any, signature: Any, arguments: list) -> Any:
        def address(array: Any, kind: Any = _ROW, row: int = 0) -> Any:
            first = builder.gep(context.make_array(kind)(context, builder, array).data, [_INDEX(row * PHONE_COUNT)])
            return builder.bitcast(first, _VECTOR.as_pointer())

        def loaded(argument: Any, kind: Any) -> Any:
            if kind == _TABLE:
                return [builder.load(address(argument, kind, row), align=4) for row in range(PHONE_COUNT)]
            return builder.load(address(argument), align=4) if kind == _ROW else _spread(builder, argument)

        vectors = list(map(loaded, arguments, kinds))
        if result != types.void:
            return work(builder, *vectors)
        builder.store(work(builder, *vectors), address(arguments[0]), align=4)
        return context.get_dummy_value()

    type_callable(function)(lambda context: functools.wraps(function)(lambda *given: result(*kinds)))
    lower_builtin(function, *kinds)(generate)


def _spread(builder: Any, score: Any) -> Any:
    first = builder.insert_element(_VECTOR(None), score, _INDEX(0))
    return builder.shuffle_vector(first, first, ir.VectorType(_INDEX, PHONE_COUNT)(None))


def _better(builder: Any, one: Any, other: Any) -> Any:
    return builder.select(builder.fcmp_ordered(">", one, other), one, other)


def _best_of_each(builder: Any, row: Any, scores: Any, table: list) -> Any:
    for number, others in enumerate(table):
        score = _spread(builder, builder.extract_element(scores, _INDEX(number)))
        row = _better(builder, row, builder.fadd(score, others))
    return row


def _largest(builder: Any, row: Any) -> Any:
    name, kind = f"llvm.vector.reduce.fmax.v{PHONE_COUNT}f32", ir.FunctionType(ir.FloatType(), [_VECTOR])
    return builder.call(get_or_insert_function(builder.module, kind, name), [row], fastmath=("fast",))


_compile(fill, (_ROW, _SCORE), lambda llvm, row, score: score)
_compile(raise_to, (_ROW, _SCORE, _ROW), lambda llvm, row, score, others: _better(llvm, row, llvm.fadd(score, others)))
_compile(raise_to_each, (_ROW, _ROW, _TABLE), _best_of_each)
_compile(add_to_better, (_ROW,) * 4, lambda llvm, row, scores, one, other: llvm.fadd(scores, _better(llvm, one, other)))
_compile(largest, (_ROW,), _largest, _SCORE)
