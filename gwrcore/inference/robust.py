"""Standard errors of global coefficients that allow each place its own error size."""

import numpy as np

from gwrcore.engine.arrays import Floats
from gwrcore.engine.least_squares import Solver


def error_sizes(solver: Solver, residuals: Floats) -> Floats:
    """Each residual, enlarged as leaving its row out would: HC3 where the model is OLS."""
    return residuals / np.maximum(1 - solver.hat.diagonal(), 1e-6)


def global_errors(solver: Solver, to_raw: Floats, residuals: Floats) -> Floats:
    """By term. Only those of global slopes mean anything."""
    rows = to_raw[:, ~solver.is_local] @ solver.global_map
    return np.sqrt(rows**2 @ error_sizes(solver, residuals) ** 2)
