"""The formulas of docs/counts.md, one place at a time, on statsmodels and SciPy. Nothing here uses gwrcore."""

from types import SimpleNamespace

import numpy as np
import pandas as pd
from scipy import optimize, special, stats


def places(count=90, seed=0):
    """Three responses, in each of which the effect of `a` varies and that of `b` does not."""
    random = np.random.default_rng(seed)
    frame = pd.DataFrame(random.normal([3, -1], [1, 2], (count, 2)), columns=["a", "b"])
    frame[["u", "v"]] = random.uniform(0, 10, (count, 2))
    frame["people"] = np.round(random.lognormal(7, 0.7, count))
    effects = (frame["u"] - 4) / 6 * (frame["a"] - 3) + 0.1 * frame["b"]
    mean = frame["people"] * np.exp(effects - 5)
    frame["poisson"] = random.poisson(mean)
    frame["negative_binomial"] = random.poisson(random.gamma(4, mean / 4))
    frame["logistic"] = (random.random(count) < special.expit(2 * effects)).astype(int)
    return frame.set_axis([f"P{k}" for k in range(count)])


def mean(family, eta):
    return special.expit(eta) if family == "logistic" else np.exp(eta)


def log_density(family, y, mu, alpha):
    if family == "negative_binomial":
        return stats.nbinom.logpmf(y, 1 / alpha, 1 / (1 + alpha * mu))
    return (stats.bernoulli if family == "logistic" else stats.poisson).logpmf(y, mu)


def deviance(family, y, mu, alpha):
    return 2 * (log_density(family, y, y, alpha) - log_density(family, y, mu, alpha))


def curvature(family, y, mu, alpha):
    return mu * (1 - mu) if family == "logistic" else mu * (1 + alpha * y) / (1 + alpha * mu) ** 2


def coefficients(family, x, y, exposure, w, alpha):
    from statsmodels.genmod import families, generalized_linear_model

    kind = families.Binomial() if family == "logistic" else families.Poisson()
    kind = families.NegativeBinomial(alpha=alpha) if family == "negative_binomial" else kind
    model = generalized_linear_model.GLM(y, x, kind, offset=np.log(exposure), var_weights=w)
    return model.fit(tol=1e-11, tol_criterion="params").params


def best_dispersion(x, y, exposure, w):
    def loss(log_alpha):
        beta = coefficients("negative_binomial", x, y, exposure, w, np.exp(log_alpha))
        return -w @ log_density("negative_binomial", y, exposure * np.exp(x @ beta), np.exp(log_alpha))

    return np.exp(optimize.minimize_scalar(loss, bounds=(np.log(1e-6), 3), options={"xatol": 1e-7}).x)


def fit(family, x, y, exposure, w, alpha=0.0):
    betas = np.array([coefficients(family, x, y, exposure, row, alpha) for row in w])
    mu = mean(family, betas @ x.T + np.log(exposure))
    a, fitted = curvature(family, y, mu, alpha), np.diag(mu)
    inverses = np.linalg.inv(np.einsum("ij,jp,jq->ipq", w * a, x, x))
    covariances = inverses @ np.einsum("ij,jp,jq->ipq", w**2 * a, x, x) @ inverses
    leverage = np.diag(a) * np.einsum("ip,ipq,iq->i", x, inverses, x)
    second = np.diag(a) @ np.einsum("ip,ipq,iq->i", x, covariances, x)
    loglik, k = log_density(family, y, fitted, alpha).sum(), leverage.sum() + (alpha > 0)
    deviances, flat = deviance(family, y, fitted, alpha), np.outer(w @ y / (w @ exposure), exposure)
    return SimpleNamespace(
        params=betas,
        bse=np.sqrt(np.einsum("ipp->ip", covariances)),
        fitted=fitted,
        leverage=leverage,
        spent=2 * leverage.sum() - second,
        loglik=loglik,
        aicc=-2 * loglik + 2 * k + 2 * k * (k + 1) / (len(y) - k - 1),
        deviances=deviances,
        explained=1 - w @ deviances / (w * deviance(family, y, flat, alpha)).sum(axis=1),
    )
