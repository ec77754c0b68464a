"""Tables 1-5 of Chambers and Kyriacou (2010): the jackknife on a random walk."""

import numpy as np
from comparison import compare, difference_error, samples_option
from estimation_errors import bias_and_rmse
from scipy import integrate

from jkunit import jackknife_weights
from jkunit.tsa.jackknife_moments import limit_biases

PUBLISHED_SAMPLES = 100_000
LENGTHS = (24, 48, 96, 192)
# For block j: the means of the two integrals, and of the estimator's limit.
TABLE_1 = [
    (1.000000, 2.781430, -1.781430),
    (0.267423, 1.405632, -1.138209),
    (0.163216, 1.095145, -0.931929),
    (0.118673, 0.933003, -0.814330),
    (0.093636, 0.828454, -0.734818),
    (0.077502, 0.753586, -0.676084),
    (0.066204, 0.696450, -0.630246),
    (0.057835, 0.650934, -0.593099),
    (0.051378, 0.613532, -0.562154),
    (0.046240, 0.582067, -0.535827),
    (0.042052, 0.555105, -0.513053),
    (0.038571, 0.531656, -0.493085),
]
TABLE_2 = {
    2: (2.0000, -1.0000, 2.5651, -1.5651),
    3: (1.5000, -0.5000, 1.8605, -0.8605),
    4: (1.3333, -0.3333, 1.6176, -0.6176),
    6: (1.2000, -0.2000, 1.4147, -0.4147),
    8: (1.1429, -0.1429, 1.3228, -0.3228),
    12: (1.0909, -0.0909, 1.2337, -0.2337),
}
# Table, trend and method, then for each length: m, the bias and the RMSE.
SIMULATED = [
    (3, "n", "ols", [None] * 4, [-664, -350, -180, -91], [1368, 717, 370, 188]),
    (3, "n", "standard", [2] * 4, [-340, -155, -73, -35], [1486, 766, 394, 201]),
    (3, "n", "standard", [4, 6, 8, 8], [-447, -231, -116, -55], [1313, 657, 333, 168]),
    (3, "n", "bias_optimal", [2] * 4, [-157, -44, -12, -3], [1760, 917, 475, 244]),
    (
        3,
        "n",
        "bias_optimal",
        [6, 8, 12, 12],
        [-353, -126, -49, -13],
        [1352, 638, 312, 155],
    ),
    (4, "c", "ols", [None] * 4, [-1985, -1052, -545, -276], [2524, 1350, 706, 360]),
    (4, "c", "standard", [2] * 4, [-399, -116, -35, -8], [2444, 1316, 695, 360]),
    (
        4,
        "c",
        "standard",
        [4, 8, 12, 12],
        [-673, -356, -152, -44],
        [2013, 992, 499, 248],
    ),
    (5, "n", "adjusted", [2] * 4, [-135, -36, -10, -2], [1951, 1021, 530, 270]),
    (
        5,
        "n",
        "adjusted",
        [6, 12, 12, 12],
        [-364, -185, -51, -14],
        [1469, 704, 350, 176],
    ),
]
UNIT = 1e-4  # of the figures above


def table_1() -> int:
    def integrals(j: int) -> list[float]:
        def integrand(v: float, numerator: bool) -> float:
            h = np.cosh(v) + (j - 1) * v * np.sinh(v)
            return (np.sinh(v) / h if numerator else v) / np.sqrt(h) / 2

        return [integrate.quad(integrand, 0, 150, (x,))[0] for x in (True, False)]

    means = limit_biases(12, 0.0)[1:] / 12
    ours = [[*integrals(j), mean] for j, mean in enumerate(means, 1)]
    rows = [f"j = {j}" for j in range(1, 13)]
    return compare("Table 1", rows, ["I1 / m", "I2 / m", "mean"], ours, TABLE_1, 6)


def table_2() -> int:
    ours = []
    for m in TABLE_2:
        both = jackknife_weights("standard", m), jackknife_weights("bias_optimal", m)
        ours.append([x for weights in both for x in (weights[0], weights[1:].sum())])
    columns = ["standard, full", "blocks", "optimal, full", "blocks"]
    rows = [f"m = {m}" for m in TABLE_2]
    return compare("Table 2", rows, columns, ours, [*TABLE_2.values()], 4)


def simulated_table(table: int, samples: int) -> int:
    rows, figures, published = [], [], []
    for number, trend, method, *by_length in SIMULATED:
        if number != table:
            continue
        for n, m, bias, rmse in zip(LENGTHS, *by_length, strict=True):
            rows.append(f"{method}, n = {n}" + (f", m = {m}" if m else ""))
            figures.append(bias_and_rmse(n, 0.0, samples, trend, method=method, m=m))
            published.append([UNIT * bias, UNIT * rmse])
    ours, errors = np.transpose(figures, (1, 0, 2))
    errors = difference_error(errors, samples, PUBLISHED_SAMPLES)
    return compare(f"Table {table}", rows, ["bias", "RMSE"], ours, published, 4, errors)


if __name__ == "__main__":
    samples = samples_option(__doc__, 20_000)
    table_1()
    table_2()
    for table in (3, 4, 5):
        simulated_table(table, samples)
