"""Size, power and coverage of RegressionBreakTest, beside R's strucchange."""

import argparse
from dataclasses import replace
from functools import partial

import numpy as np
import strucchange
from harness import map_cells, print_table
from regression_designs import ERRORS, REGRESSORS, Draw, Regression

from jkunit import RegressionBreakTest

REPS, REPS_FOR_SEVERAL = 199, 99
MAIN_ERRORS = ("iid", "AR 0.5", "AR 0.8", "s.d. falls to a third")
# Changes that are found in most samples, for a regressor. A trend takes twice these.
FOUND = dict(zip(MAIN_ERRORS, (1.5, 2.0, 3.0, 1.5), strict=True))


def model_of(draw: Draw) -> RegressionBreakTest:
    return RegressionBreakTest(draw.y, draw.x, **draw.options)


def columns_of(draw: Draw) -> tuple[np.ndarray, np.ndarray]:
    if "lags" in draw.options:
        return draw.y[1:], draw.y[:-1]
    return draw.y, np.arange(1.0, len(draw.y) + 1) if draw.x is None else draw.x


def rejections(samples: int, design: Regression) -> list[float]:
    rows = []
    for sample in range(samples):
        draw = design.draw(sample)
        ours = model_of(draw).fit(reps=REPS, rng=sample).pvalue <= 0.05
        peers = np.array(strucchange.sup_wald(*columns_of(draw)))
        rows.append([ours, *(peers > strucchange.CRITICAL_VALUE)])
    return np.mean(rows, axis=0).tolist()


def coverage(samples: int, design: Regression) -> list[float]:
    rows = []
    for sample in range(samples):
        draw = design.draw(sample)
        results = model_of(draw).fit(reps=REPS_FOR_SEVERAL, rng=sample)
        if results.pvalue <= 0.05:
            first, last = (
                np.array(results.break_conf_int()) + 1 - ("lags" in draw.options)
            )
            lower, upper = results.conf_int().T - draw.truth.ravel()
            rows.append(
                [first <= design.date <= last, last - first, *(lower * upper < 0)]
            )
    date, width, *params = np.mean(rows, axis=0).tolist()
    return [len(rows) / samples, date, width, float(np.mean(params)), min(params)]


def counts(samples: int, design: Regression) -> list[float]:
    rows = []
    for sample in range(samples):
        model = model_of(design.draw(sample))
        fits = (
            model.fit_breaks(reps=REPS_FOR_SEVERAL, rng=sample),
            model.fit_breaks(select="bic"),
            model.fit_breaks(select="bic", errors="iid"),
        )
        rows.append([fit.n_breaks != bool(design.change) for fit in fits])
    return np.mean(rows, axis=0).tolist()


def known_date(samples: int, design: Regression) -> list[float]:
    rows = []
    for sample in range(samples):
        fit = partial(
            model_of(design.draw(sample)).fit, at=design.date, reps=REPS, rng=sample
        )
        rows.append([fit(errors=errors).pvalue <= 0.05 for errors in ("ar", "iid")])
    return np.mean(rows, axis=0).tolist()


CHECKS = (
    "several_breaks",
    "unit_root",
    "end_of_sample",
    "outliers",
    "seasonality",
    "trend",
)


def failures(samples: int, design: Regression) -> list[float]:
    rows = []
    for sample in range(samples):
        checks = (
            model_of(design.draw(sample)).fit(reps=REPS_FOR_SEVERAL, rng=sample).checks
        )
        rows.append(~checks["passed"].reindex(CHECKS, fill_value=True))
    return np.mean(rows, axis=0).tolist()


def grid(errors: tuple[str, ...], length: int = 100) -> list[Regression]:
    return [Regression(x, kind, length) for x in REGRESSORS for kind in errors]


def found(design: Regression) -> Regression:
    return replace(
        design, change=FOUND[design.errors] * (1 + (design.regressor == "trend"))
    )


PEERS = ["jkunit", "strucchange", "with kernHAC"]
GROWING = [
    Regression(REGRESSORS[1], kind, 100, x)
    for kind in MAIN_ERRORS[:2]
    for x in (0.5, 1, 2, 4)
]
HUGE = [Regression(x, "iid", 100, change) for x in REGRESSORS for change in (8, 1e6)]
# Each part's title, measure, columns and designs, and its share of the samples.
PARTS = {
    "size": ("Size at 5%, T = 100", rejections, PEERS, grid(tuple(ERRORS)), 1),
    "power": ("Power at 5%, T = 100", rejections, PEERS, GROWING + HUGE, 0.4),
    "coverage": (
        "95% intervals where the break is found, T = 100",
        coverage,
        ["found", "date", "its width", "coefficients", "the worst one"],
        # With serially correlated errors, least squares does not estimate an own lag.
        [
            found(x)
            for x in grid(MAIN_ERRORS)
            if x.regressor != "own lag" or "AR" not in x.errors
        ],
        0.5,
    ),
    "several": (
        "A wrong number of breaks, T = 200",
        counts,
        ["tests", "BIC", 'BIC, errors="iid"'],
        grid(MAIN_ERRORS, 200) + [found(x) for x in grid(("iid",), 200)],
        0.4,
    ),
    "known": (
        "Size at a known date, T = 100",
        known_date,
        ["jkunit", "Chow"],
        grid(MAIN_ERRORS[2:]),
        0.5,
    ),
    "checks": (
        "Failed checks, T = 100",
        failures,
        CHECKS,
        grid(MAIN_ERRORS[1:]) + [found(x) for x in grid(("iid",))],
        0.2,
    ),
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--samples", type=int, default=500, help="for each size")
    parser.add_argument("--only", choices=PARTS, nargs="+", default=PARTS)
    options = parser.parse_args()
    if "size" in options.only:
        asked = [strucchange.confirm(*columns_of(x.draw(0))) for x in grid(("AR 0.8",))]
        print(
            "The peer's figures equal R's." if all(asked) else "R is not there to ask."
        )
    for part in options.only:
        title, measure, header, designs, share = PARTS[part]
        samples = round(share * options.samples)
        figures = map_cells(partial(measure, samples), designs)
        rows = [
            [x.regressor, x.errors, f"{x.change:g}", *row]
            for x, row in zip(designs, figures, strict=True)
        ]
        print_table(
            f"{title}, {samples:,} samples", ["Term", "Errors", "Change", *header], rows
        )


if __name__ == "__main__":
    main()
