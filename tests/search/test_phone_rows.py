import numba
import numpy as np

from recognizer.language.phones import PHONE_COUNT
from recognizer.search.astar.phone_rows import add_to_better, fill, largest, raise_to, raise_to_each


def every_operation(rows, table):
    fill(rows[0], np.float32(-0.5))
    raise_to(rows[0], np.float32(0.25), rows[1])
    raise_to_each(rows[2], rows[0], table)
    add_to_better(rows[3], rows[0], rows[1], rows[3])
    return largest(rows[2])


def test_the_vectors_do_what_numpy_does():
    random = np.random.default_rng(0)
    rows, table = (random.normal(size=(count, PHONE_COUNT)).astype(np.float32) for count in (4, PHONE_COUNT))
    compiled = numba.njit(every_operation)
    assert compiled(ours := rows.copy(), table) == every_operation(rows, table) and (ours == rows).all()
