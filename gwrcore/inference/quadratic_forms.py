"""Quadratic forms y'Ay, and the F tests that are ratios of them."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from gwrcore.dataset import Dataset
from gwrcore.engine.arrays import Floats
from gwrcore.engine.criteria import EXACT_FIT
from gwrcore.engine.least_squares import Solver
from gwrcore.inference.hypotheses import Outcome
from gwrcore.messages.i18n import _

# Above this many places tr(A²) is estimated from seeded random probes. tr(A) is always exact.
EXACT_TRACES = 3000
PROBES = 64


@dataclass(frozen=True)
class Form:
    value: float
    trace: float
    # A times the probes, whose sum of squares is tr(A²). With the identity as probes it is A itself.
    image: Floats

    def __sub__(self, other: Form) -> Form:
        return Form(self.value - other.value, self.trace - other.trace, self.image - other.image)

    @property
    def mean_square(self) -> float:
        return self.value / self.trace

    @property
    def df(self) -> float:
        return self.trace**2 / float(np.vdot(self.image, self.image))

    @property
    def estimated(self) -> bool:
        return self.image.shape[0] != self.image.shape[1]


class Forms:
    """Makes the forms of one data set, all on the same probes so that they can be subtracted."""

    def __init__(self, data: Dataset) -> None:
        self.y = data.y
        self.probes: Floats | None = None
        if len(data) > EXACT_TRACES:
            signs = np.random.default_rng(0).choice([-1.0, 1.0], (len(data), PROBES))
            self.probes = np.empty_like(signs)
            self.probes[data.canonical_order] = signs / np.sqrt(PROBES)

    def residual(self, solver: Solver) -> Form:
        """M = (I − S)'(I − S)."""
        hat = solver.hat
        if self.probes is None:
            if solver.local is not None:
                return self.of_hat(hat.dense())
            # A projection is its own square.
            form = np.eye(len(self.y)) - hat.dense()
            return Form(self._rss(form @ self.y), float(np.trace(form)), form)
        both = np.column_stack([self.y, self.probes])
        both = both - hat.apply(both)
        trace = len(self.y) - 2 * hat.diagonal().sum() + solver.squared_norms([solver.matrix]).sum()
        return Form(self._rss(both[:, 0]), float(trace), both[:, 1:] - hat.apply_transposed(both[:, 1:]))

    def of_hat(self, hat: Floats) -> Form:
        """M from a hat matrix that is at hand, which is overwritten."""
        hat[np.diag_indices_from(hat)] -= 1
        image = hat.T @ (hat if self.probes is None else hat @ self.probes)
        return Form(self._rss(hat @ self.y), float(np.vdot(hat, hat)), image)

    def variability(self, solver: Solver, contrast: Floats) -> Form:
        """Leung's form for the variance of one coefficient over the places."""
        count = len(self.y)
        operator = solver.operator(contrast)
        if self.probes is None:
            rows = operator.dense()
            size = float(np.vdot(rows, rows))
            rows -= rows.mean(axis=0)
            value, trace, image = (rows @ self.y).var(), float(np.vdot(rows, rows)), rows.T @ rows
        else:
            size = float(solver.squared_norms([contrast]).sum())
            trace = size - float((operator.apply_transposed(np.ones((count, 1))) ** 2).sum()) / count
            both = operator.apply(np.column_stack([self.y, self.probes]))
            both -= both.mean(axis=0)
            value, image = both[:, 0].var(), operator.apply_transposed(both[:, 1:])
        # The F ratio ignores a common factor. This one takes out the predictor's units.
        image /= size
        return Form(float(value) * count / size, trace / size, image)

    def _rss(self, residuals: Floats) -> float:
        rss = float(residuals @ residuals)
        return rss if rss > EXACT_FIT * len(self.y) * self.y.var() else 0.0


def f_test(top: Form, bottom: Form, lower_tail: bool = False) -> Outcome:
    if top.trace <= 1e-12 * bottom.trace:
        return Outcome.undefined(_("the model is no more flexible than the one it is tested against"))
    if bottom.value <= 0:
        return Outcome.undefined(_("the fit is exact"))
    statistic = top.mean_square / bottom.mean_square
    outcome = Outcome.from_f(statistic, top.df, bottom.df, lower_tail, top.estimated)
    # Only a form with negative eigenvalues has df below one, and the F distribution then fits it badly.
    if outcome.df1 < 1 - 1e-6:
        return replace(outcome, note=_("With fewer than one degree of freedom, this p-value is unreliable."))
    return outcome


def gain(smaller: Form, bigger: Form) -> Outcome:
    return f_test(smaller - bigger, bigger)


def ratio(smaller: Form, bigger: Form) -> Outcome:
    return f_test(bigger, smaller, lower_tail=True)
