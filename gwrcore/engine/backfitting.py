"""The point that backfitting converges to, solved for directly."""

from collections.abc import Iterator

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from gwrcore.engine.arrays import Floats
from gwrcore.engine.progress import Progress, report
from gwrcore.errors import GWRError
from gwrcore.messages.i18n import _

_WEAK_LINK = 1e-7
_LARGEST_GAIN = 1e8


def coefficient_maps(matrix: Floats, smoothers: Iterator[Floats], progress: Progress) -> Iterator[Floats]:
    """For each term, the n×n map from the response to its coefficients.

    Each smoother Bⱼ takes a partial residual to coefficients, so at convergence βⱼ = Bⱼ(e + xⱼβⱼ).
    With Tⱼ = Bⱼ·diag(xⱼ) that is (I − Tⱼ)βⱼ = Bⱼe. Tⱼ averages, so I − Tⱼ loses the level of each isolated
    group of places. Those levels cⱼ = U'βⱼ become unknowns beside e:

        βⱼ = (I − Tⱼ + UU')⁻¹ (Bⱼe + Ucⱼ),    U'βⱼ = cⱼ,    e + Σ xⱼβⱼ = y.
    """
    count, size = matrix.shape
    parts = []
    for term, smoother in enumerate(smoothers):
        averaging = smoother * matrix[:, term]
        groups = _isolated_groups(averaging)
        system = groups @ groups.T - averaging
        system[np.diag_indices(count)] += 1
        parts.append((np.linalg.solve(system, np.column_stack([smoother, groups])), groups))
        report(progress, 0.5 * (term + 1) / size)

    ends = count + np.cumsum([groups.shape[1] for _solved, groups in parts])
    slots = [slice(end - groups.shape[1], end) for end, (_solved, groups) in zip(ends, parts, strict=True)]
    system = np.eye(ends[-1])
    for term, ((solved, groups), slot) in enumerate(zip(parts, slots, strict=True)):
        for rows, block in ((slice(count), matrix[:, [term]] * solved), (slot, -groups.T @ solved)):
            system[rows, :count] += block[:, :count]
            system[rows, slot] += block[:, count:]
    try:
        unknowns = np.linalg.solve(system, np.eye(ends[-1], count))
    except np.linalg.LinAlgError:
        raise _inseparable() from None

    for term, slot in enumerate(slots):
        solved = parts.pop(0)[0]
        result = solved[:, :count] @ unknowns[:count] + solved[:, count:] @ unknowns[slot]
        if not np.abs(result).max() < _LARGEST_GAIN:
            raise _inseparable()
        report(progress, 0.6 + 0.4 * (term + 1) / size)
        yield result


def _isolated_groups(averaging: Floats) -> Floats:
    """Unit indicator columns of the groups of places that draw on no place outside themselves."""
    links = csr_array(averaging > _WEAK_LINK)
    count, labels = connected_components(links, connection="strong")
    sources, targets = links.nonzero()
    closed = np.setdiff1d(np.arange(count), labels[sources[labels[sources] != labels[targets]]])
    members = labels[:, None] == closed
    return members / np.sqrt(members.sum(axis=0))


def _inseparable() -> GWRError:
    return GWRError(
        _(
            "At these bandwidths the terms cannot be told apart in some group of places. "
            "Use larger bandwidths, or remove a predictor that is constant on an island."
        )
    )
