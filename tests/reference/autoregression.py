"""The jackknife autoregression, straight from the formulas, with lstsq."""

from itertools import pairwise

import numpy as np


def deterministic(first, length, terms):
    return np.vander(np.arange(first, length) + 1.0, terms, increasing=True)


def design(y, order, terms, exog=None):
    """Return the other regressors, the level and differences, and the response."""
    first, changes = order + 1, np.diff(y)
    others = deterministic(first, len(y), terms)
    if exog is not None:
        others = np.column_stack([others, exog[first:]])
    lagged = [y[order:-1], *(changes[order - j : -j] for j in range(1, first))]
    return others, np.column_stack(lagged), changes[order:]


def least_squares(x, y):
    return np.linalg.lstsq(x, y, rcond=None)[0]


def slopes(others, lagged, response):
    return least_squares(np.column_stack([others, lagged]), response)[others.shape[1] :]


def edges(rows, m):
    return [j * rows // m for j in range(m + 1)]


def block_slopes(y, order, terms, m, exog=None, adjusted=False):
    others, lagged, response = design(y, order, terms, exog)
    cuts, found = edges(len(response), m), []
    for j in range(m):
        rows = slice(cuts[j], cuts[j + 1])
        block = lagged[rows].copy()
        if adjusted and j:
            block[:, 0] -= block[0, 0]
        found.append(slopes(others[rows], block, response[rows]))
    return np.array(found)


def jackknife_slopes(y, order, terms, m, exog=None, adjusted=False, level_weights=None):
    full = slopes(*design(y, order, terms, exog))
    blocks = block_slopes(y, order, terms, m, exog, adjusted)
    lengths = np.diff(edges(len(y) - order - 1, m))
    combined = (m * full - np.average(blocks, axis=0, weights=lengths)) / (m - 1)
    if level_weights is not None:
        combined[0] = level_weights @ np.append(full[0], blocks[:, 0])
    return combined


def parameters(y, found, terms, exog=None):
    """Return AutoReg's parameters, given the slopes."""
    others, lagged, response = design(y, len(found) - 1, terms, exog)
    rest = least_squares(others, response - lagged @ found)
    lags = np.diff(np.concatenate([[-1 - found[0]], found[1:], [0]]))
    return np.concatenate([rest[:terms], lags, rest[terms:]])


def signs_of(bits):
    """Return a row of signs for each replication that the bytes hold."""
    unpacked = np.unpackbits(bits[:, None, :], axis=1, bitorder="little")
    return 2.0 * unpacked.reshape(-1, bits.shape[1]) - 1


def path(found, start, inputs):
    y = list(start)
    for value in inputs:
        lagged = [y[-1], *(y[-j] - y[-j - 1] for j in range(1, len(found)))]
        y.append(y[-1] + found @ lagged + value)
    return np.array(y)


def level_t(others, lagged, response, truth=0.0):
    x = np.column_stack([lagged, others])
    estimates = least_squares(x, response)
    variance = np.sum((response - x @ estimates) ** 2) / (len(x) - x.shape[1])
    return (estimates[0] - truth) / np.sqrt(variance * np.linalg.inv(x.T @ x)[0, 0])


def grid_draws(y, order, terms, candidate, signs):
    """Return the observed t-statistic at a candidate slope, and its replications."""
    others, lagged, response = design(y, order, terms)
    x, rest = (
        np.column_stack([others, lagged[:, 1:]]),
        response - candidate * lagged[:, 0],
    )
    restricted = least_squares(x, rest)
    residuals, short_run = rest - x @ restricted, restricted[terms:]
    trend = deterministic(0, len(y), terms)
    start = (y - trend @ least_squares(trend, y))[: order + 1]
    paths = (path(np.append(candidate, short_run), start, s * residuals) for s in signs)
    draws = [level_t(*design(z, order, terms), candidate) for z in paths]
    return level_t(others, lagged, response, candidate), np.array(draws)


def levels_design(y, lags, others):
    """Return `others` beside a list of lags, and the response."""
    first = max(lags)
    lagged = [y[first - lag : len(y) - lag] for lag in lags]
    return np.column_stack([others[first:], *lagged]), y[first:]


def jackknife_lags(y, lags, others, cuts, sizes=None):
    """Jackknife the coefficients of a list of lags, in blocks weighted by `sizes`."""
    x, response = levels_design(y, lags, others)
    m, sizes = len(cuts) - 1, np.diff(cuts) if sizes is None else sizes
    blocks = [least_squares(x[a:b], response[a:b]) for a, b in pairwise(cuts)]
    average = np.average(blocks, axis=0, weights=sizes)
    return ((m * least_squares(x, response) - average) / (m - 1))[-len(lags) :]


def sum_t(y, lags, others, truth):
    """Return the t-statistic of the lags' sum."""
    x, response = levels_design(y, lags, others)
    estimates = least_squares(x, response)
    variance = np.sum((response - x @ estimates) ** 2) / (len(x) - x.shape[1])
    block = np.linalg.inv(x.T @ x)[-len(lags) :, -len(lags) :]
    return (estimates[-len(lags) :].sum() - truth) / np.sqrt(variance * block.sum())


def given_persistence(y, order, terms, persistence):
    """Return AutoReg's parameters at a persistence. A trend is the mean change."""
    drift = np.diff(y)[order:].mean() * (terms == 2)
    others, lagged, response = design(
        y - drift * np.arange(1, len(y) + 1), order, min(terms, 1)
    )
    x = np.column_stack([others, lagged[:, 1:]])
    rest = least_squares(x, response - (persistence - 1) * lagged[:, 0])
    short_run = rest[others.shape[1] :]
    lags = np.diff(np.concatenate([[-persistence], short_run, [0]]))
    constant = rest[: others.shape[1]] + drift * lags @ np.arange(1, order + 2)
    return np.concatenate([constant, [drift * (1 - persistence)] * (terms == 2), lags])
