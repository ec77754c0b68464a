"""Bias, RMSE and coverage of JackknifeAR's defaults, beside statsmodels' AutoReg.

With two lags, the lagged difference has a coefficient of 0.3. A stationary series
starts in its steady state.
"""

from itertools import product

import numpy as np
from harness import map_cells, print_table, samples_option
from scipy.signal import lfilter
from statsmodels.tsa.ar_model import AutoReg

from jkunit import JackknifeAR

PERSISTENCES = (0.5, 0.9, 0.95, 1.0)
SHORT_RUN = {1: 0.0, 2: 0.3}
BURN_IN = 200
REPS = 399
# Point estimates are cheap, and a ratio of two small biases needs many samples.
ESTIMATES_PER_INTERVAL = 10


def measure(cell: tuple[int, str, int, float, int]) -> list[float]:
    lags, trend, n, persistence, samples = cell
    rng = np.random.default_rng([lags, len(trend), n, round(100 * persistence)])
    shocks = rng.standard_normal((ESTIMATES_PER_INTERVAL * samples, BURN_IN + n))
    polynomial = [1, -persistence - SHORT_RUN[lags], SHORT_RUN[lags]]
    total = np.append(np.zeros(len(trend)), np.ones(lags))
    estimates, covered = [], []
    for seed, y in enumerate(lfilter([1], polynomial, shocks)[:, BURN_IN:]):
        ours = JackknifeAR(y, lags=lags, trend=trend).fit(reps=REPS, rng=seed)
        estimates.append([ours.persistence, ours.persistence_ols])
        if seed < samples:
            peer = AutoReg(y, lags, trend=trend).fit()
            margin = 1.959964 * np.sqrt(total @ peer.cov_params() @ total)
            lower, upper = ours.persistence_conf_int()
            theirs = abs(total @ peer.params - persistence) <= margin
            covered.append([lower <= persistence <= upper, theirs])
    errors = np.array(estimates) - persistence
    bias, rmse = errors.mean(axis=0), np.sqrt(np.mean(errors**2, axis=0))
    return [*bias, abs(bias[0] / bias[1]), rmse[0] / rmse[1], *np.mean(covered, axis=0)]


def main() -> None:
    samples = samples_option(__doc__, 2000)
    header = ["trend", "n", "persistence", "bias", "OLS bias", "bias ratio"]
    header += ["RMSE ratio", "coverage", "`AutoReg` coverage"]
    for lags in SHORT_RUN:
        cases = list(product(("c", "ct"), (50, 100, 200), PERSISTENCES))
        figures = map_cells(measure, [(lags, *case, samples) for case in cases])
        rows = [
            [trend, n, f"{persistence:g}", *row]
            for (trend, n, persistence), row in zip(cases, figures, strict=True)
        ]
        print_table(f"lags = {lags}", header, rows)


if __name__ == "__main__":
    main()
