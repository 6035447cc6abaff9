"""Names for the kinds of array that pass between modules, and ways to go through them quickly."""

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]
Indices = NDArray[np.intp]

# OpenBLAS multiplies smaller matrices without first copying them.
_SMALL_PRODUCT = 900_000
_NARROW = 40


def long_product(left: Floats, right: Floats) -> Floats:
    """`left @ right`, up to twice as fast where the side that they share is by far the longest."""
    (rows, length), columns = left.shape, right.shape[1]
    step = _SMALL_PRODUCT // (rows * columns)
    if not 1 < columns <= _NARROW or not 64 <= step < length:
        return left @ right
    whole = length - length % step
    stacked = left[:, :whole].reshape(rows, -1, step).swapaxes(0, 1) @ right[:whole].reshape(-1, step, columns)
    return stacked.sum(axis=0) + left[:, whole:] @ right[whole:]


def rows_of(values: Floats, rows: Indices) -> Floats:
    """`values[rows]` for reading: several times faster on a C-ordered array, and free if that is all of it."""
    if len(rows) == len(values) and (rows[1:] > rows[:-1]).all():
        return values
    return values.take(rows, axis=0) if values.flags.c_contiguous else values[rows]


@contextmanager
def short_buffers() -> Iterator[None]:
    """NumPy copies rows shorter than its buffer, which more than doubles the cost of weighting them."""
    with np.errstate():
        np.setbufsize(128)
        yield
