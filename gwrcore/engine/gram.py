"""G'G for an n×n matrix G that is a local part, often mostly zeros, plus one of low rank."""

import numpy as np

from gwrcore.engine.arrays import Floats
from gwrcore.engine.parallel import ordered_map, pieces

_TILE = 72


def packed_gram(columns: Floats, left: Floats, right: Floats) -> tuple[Floats, float]:
    """The upper tiles of G'G as one vector with the same sum of squares, and the trace.

    Args:
        columns: The local part, transposed. Its zeros are skipped best when neighbours are in a row.
            It may be overwritten.
        left, right: G is `columns.T + left @ right`.
    """
    count = len(columns)
    stripes = pieces(count, _TILE)
    edges = np.array([0, *(stripe.stop for stripe in stripes)])
    used = np.array([columns[stripe].any(axis=0) for stripe in stripes])
    full = used.mean() > 0.7
    if full and left.size:
        # There is little to skip, and the two parts may nearly cancel, which is best done before squaring.
        for stripe in stripes:
            columns[stripe] += right[:, stripe].T @ left.T
        left, right = left[:, :0], right[:0]
    crossed = columns @ left + right.T @ (left.T @ left) / 2
    first, second = np.hstack([crossed, right.T]), np.hstack([right.T, crossed])
    starts = np.append(0, np.cumsum(np.diff(edges) * (count - edges[:-1])))
    whole = columns @ columns.T if full else np.empty((0, 0))
    packed = np.zeros(starts[-1])
    # Of each stripe of G's columns, the rows that are not all zeros.
    kept = [] if full else list(ordered_map(lambda k: columns[stripes[k]].T[used[k]], range(len(stripes))))

    def fill(number: int) -> float:
        own = stripes[number]
        strip = packed[starts[number] : starts[number + 1]].reshape(count - own.start, -1)
        if full:
            strip[:] = whole[own.start :, own]
        elif left.size:
            np.matmul(first[own.start :], second[own].T, out=strip)
        for other in range(number, len(kept)):
            beside = kept[number].compress(used[other, used[number]], axis=0)
            if len(beside):
                below = beside if other == number else kept[other].compress(used[number, used[other]], axis=0)
                strip[edges[other] - own.start : edges[other + 1] - own.start] += below.T @ beside
        # These tiles stand for their mirror images too.
        strip[strip.shape[1] :] *= np.sqrt(2)
        return float(np.trace(strip))

    return packed, sum(ordered_map(fill, range(len(stripes))))
