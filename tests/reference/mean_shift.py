"""The mean-shift numerics, straight from their formulas, one date at a time."""

from itertools import combinations, pairwise

import numpy as np
from scipy.linalg import toeplitz
from scipy.special import spherical_jn


def residuals(y, breaks=()):
    parts = [part - part[0] for part in np.split(np.asarray(y, float), list(breaks))]
    return np.concatenate([part - part.mean() for part in parts])


def squares(y, breaks=()):
    return (residuals(y, breaks) ** 2).sum()


def exhaustive_breaks(y, shortest, count):
    allowed = [
        breaks
        for breaks in combinations(range(1, len(y)), count)
        if all(b - a >= shortest for a, b in pairwise([0, *breaks, len(y)]))
    ]
    return min(allowed, key=lambda breaks: squares(y, breaks))


def regress_on_lags(u, order, start):
    lags = np.empty((len(u) - start, order))
    for j in range(order):
        lags[:, j] = u[start - 1 - j : len(u) - 1 - j]
    phi = np.linalg.lstsq(lags, u[start:], rcond=None)[0]
    return lags, phi, u[start:] - lags @ phi


def choose_order(u, lowest, highest, ic):
    rows = len(u) - highest
    penalty = {"aic": 2, "bic": np.log(rows)}[ic]

    def criterion(order):
        errors = regress_on_lags(u, order, highest)[2]
        return rows * np.log(errors @ errors) + penalty * order

    return min(range(lowest, highest + 1), key=criterion)


def bias_terms(p, n_breaks):
    """K and B from the three matrices of Yamazaki and Kurozumi's section 3.1."""
    first, second, third = np.diag(np.arange(p + 1.0)), *np.zeros((2, p + 1, p + 1))

    def ones_from(row, j):
        return np.isin(np.arange(1, p + 2), np.arange(row + j, p + 2 - j, 2))

    for j in range((p + 1) // 2):
        if p % 2 == 0:
            second[:, j], second[:, p - j] = -1.0 * ones_from(3, j), ones_from(3, j)
        else:
            second[:, p - j] = ones_from(2, j)
            second[:, j] = -1.0 * ones_from(2, j + 1)
    for i in range(1, p + 2):
        for j in range(1, p + 2):
            third[i - 1, j - 1] = (p - j + 2 < i <= j) - (j < i <= p - j + 2)
    whole = first + second + (n_breaks + 1) * third
    return -whole[1:, 0], whole[1:, 1:]


def ar_precision(u, n_breaks, lags=(2, 5), ic="aic", corrected=True):
    p = choose_order(u, *lags, ic)
    design, phi, errors = regress_on_lags(u, p, p)
    rows, at_one, variance = len(errors), 1 - phi.sum(), np.mean(errors**2)
    plain = at_one**2 / variance
    if not corrected:
        return plain
    k, b = bias_terms(p, n_breaks)
    kurtosis = np.mean(errors**4) / variance**2
    bias = (
        2 * at_one * (k + b @ phi).sum()
        + variance * np.linalg.inv(design.T @ design / rows).sum()
        + (p + n_breaks + 1) * at_one**2
        + (kurtosis - 1) * at_one**2
    ) / (rows * variance)
    return max(plain - bias, 0.1 * plain)


def spectral_variance(u, null=None):
    length = len(u)
    rho = np.polyfit(u[:-1], u[1:], 1)[0]
    bandwidth = 1.3221 * (4 * rho**2 * length / (1 - rho) ** 4) ** 0.2
    z = 1.2 * np.pi * np.arange(1, length) / bandwidth
    source = u if null is None else null
    products = np.correlate(source, source, "full")[length:]
    variance = (u @ u + 2 * (3 * spherical_jn(1, z) / z) @ products) / length
    return variance if variance > 0 else spectral_variance(u)


def precision(y, breaks, lrv="bias_corrected", lags=(2, 5), ic="aic"):
    u = residuals(y, breaks)
    if lrv == "iid":
        return (len(u) - len(breaks) - 1) / (u @ u)
    if lrv in ("kernel", "hybrid"):
        return 1 / spectral_variance(u, residuals(y) if lrv == "hybrid" else None)
    return ar_precision(u, len(breaks), lags, ic, lrv == "bias_corrected")


def candidates(y, first):
    return range(first, len(y) - first + 1)


def gains(y, first):
    sums, length = np.cumsum(residuals(y)), len(y)
    return np.array(
        [length * sums[k - 1] ** 2 / (k * (length - k)) for k in candidates(y, first)]
    )


def precisions(y, first, **options):
    return np.array([precision(y, [k], **options) for k in candidates(y, first)])


def statistics(y, first, **options):
    """All the statistics that rest on a long-run variance."""
    length, centred = len(y), residuals(y)
    scale, sums = precisions(y, first, **options), np.cumsum(centred)
    wald = gains(y, first) * scale
    at_best = scale[gains(y, first).argmax()]

    root, w = 1 - 10 / length, centred.copy()
    for t in range(1, length):
        w[t] = root * w[t - 1] + centred[t] - centred[t - 1]
    decay = root ** np.arange(1.0, length + 1)[:, None]
    left = np.linalg.lstsq(decay, w, rcond=None)[1][0]
    return {
        "sup_wald": wald.max(),
        "mean_wald": wald.mean(),
        "exp_wald": np.logaddexp.reduce(wald / 2) - np.log(len(wald)),
        "cusum": np.max(
            abs(sums[first - 1 : length - first]) * np.sqrt(scale / length)
        ),
        "lm": at_best * (sums @ sums) / length**2,
        "qll": at_best * (root * left - centred @ centred),
    }


def self_normalized_path(y, first):
    sums, length = np.cumsum(residuals(y)), len(y)
    return np.array(
        [
            length * sums[k - 1] ** 2 / (np.cumsum(residuals(y, [k])) ** 2).sum()
            for k in candidates(y, first)
        ]
    )


def fixed_b_wald_path(y, first, share):
    weights = toeplitz(np.sinc(np.arange(len(y)) / (share * len(y))))
    rows = [residuals(y, [k]) for k in candidates(y, first)]
    return gains(y, first) / [u @ weights @ u / len(y) for u in rows]


def unit_root_ratio(y, first):
    trend = np.polynomial.chebyshev.chebvander(np.linspace(-1, 1, len(y)), 9)
    ratios = []
    for k in candidates(y, first):
        u, design = residuals(y, [k]), np.column_stack([trend, np.arange(len(y)) >= k])
        ratios.append(u @ u / np.linalg.lstsq(design, u, rcond=None)[1][0] - 1)
    return min(ratios)
