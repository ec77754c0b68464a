"""Tables 1 to 14 of Robinson and Velasco (2013), beside the published values."""

import math
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
from comparison import compare, difference_error, samples_option

from jkunit import FractionalPanel, JkunitWarning, fracdiff

PUBLISHED = pd.read_csv(Path(__file__).with_suffix(".csv"), comment="#")
PUBLISHED_SAMPLES = 10_000
MEMORIES = (0.3, 0.6, 0.9, 1.0, 1.1, 1.4)
COLUMNS = [str(d) for d in MEMORIES]
BOUNDS = (0.1, 1.5)
LENGTHS = (5, 10, 100)
METHODS = ("fixed_effects", "difference", "pml")
# NT and T. The rows that the paper labels T = 100 were simulated with T = 20.
DESIGNS = [(size, T) for size in (100, 200, 400) for T in (5, 10, 20) if size > 5 * T]


def asymptotic_biases(method: str, correction: str) -> np.ndarray:
    """Read 100 b_T(d) / T off the correction, with bounds that pin the estimate."""
    table = np.empty((len(LENGTHS), len(MEMORIES)))
    for row, length in enumerate(LENGTHS):
        model = FractionalPanel(np.sin(np.arange(length + 1)))
        for column, d in enumerate(MEMORIES):
            fit = model.fit(method, bias_correction=correction, bounds=(d, d + 1e-9))
            table[row, column] = 100 * (fit.d_uncorrected - fit.d)
    return table


def asymptotic_tables() -> int:
    """Print Tables 1 to 5, and return how many cells are flagged."""
    fixed, difference, pml = (asymptotic_biases(name, "full") for name in METHODS)
    tables = {
        "100 x asymptotic bias, fixed_effects": fixed,
        "100 x asymptotic bias, difference": difference,
        "bias of pml over that of difference": pml / np.where(pml, difference, np.nan),
        **{
            f"leading term of the bias, {name}": asymptotic_biases(name, "simple")
            for name in METHODS[:2]
        },
    }
    return sum(
        compare(
            f"Table {number}, {title}",
            [f"T={length}" for length in LENGTHS],
            [f"d={d}" for d in MEMORIES],
            ours,
            PUBLISHED.loc[PUBLISHED["table"] == number, COLUMNS],
            digits=3 if number == 3 else 2,
        )
        for number, (title, ours) in enumerate(tables.items(), start=1)
    )


def estimation_errors(
    method: str, size: int, length: int, d: float, samples: int, extra: int = 0
) -> np.ndarray:
    """Return the errors before and after correction, with a column for each sample."""
    rng = np.random.default_rng([size, length, round(10 * d)])
    errors = np.empty((2, samples))
    for sample in range(samples):
        y = fracdiff(rng.standard_normal((length + 1 + extra, size // length)), -d)
        fit = FractionalPanel(y).fit(
            method,
            variance="common",
            bias_correction="full",
            bounds=BOUNDS,
            cov_type="nonrobust",
        )
        errors[:, sample] = fit.d_uncorrected - d, fit.d - d
    return errors


def simulated_tables(method: str, samples: int) -> int:
    """Print an estimator's three tables, and return how many cells are flagged."""
    errors = np.array(
        [
            [estimation_errors(method, *design, d, samples) for d in MEMORIES]
            for design in DESIGNS
        ]
    )
    errors = np.concatenate([errors[:, :, 0], errors[:, :, 1]])
    rows = [
        (f"{estimate} NT={size} T={length:<2}", size)
        for estimate in ("uncorrected", "corrected")
        for size, length in DESIGNS
    ]
    margins = np.array([1.96 * math.sqrt(6 / math.pi**2 / size) for _, size in rows])
    outcomes = {
        "100 x bias": errors,
        "100 x mean squared error": errors**2,
        "coverage of the 95% Wald interval": np.abs(errors) <= margins[:, None, None],
    }
    flagged, first = 0, 6 + METHODS.index(method)
    for number, (title, values) in zip(
        range(first, 15, 3), outcomes.items(), strict=True
    ):
        published = PUBLISHED.loc[PUBLISHED["table"] == number, COLUMNS].to_numpy()
        spread = 100 * values.std(axis=2)
        if values.dtype == bool:  # our own spread is zero if every sample agrees
            spread = np.maximum(spread, np.sqrt(published * (100 - published)))
        flagged += compare(
            f"Table {number}, {title}, {method}",
            [label for label, _ in rows],
            [f"d={d}" for d in MEMORIES],
            100 * values.mean(axis=2),
            published,
            digits=2,
            error=difference_error(spread / samples**0.5, samples, PUBLISHED_SAMPLES),
        )
    return flagged


def longer_panels(samples: int) -> None:
    """Set Table 6 beside panels with more observations than the paper states."""
    table = PUBLISHED.query("table == 6 and NT == 400 and estimate == 'uncorrected'")
    for extra in (0, 1, 2):
        errors = 100 * np.array(
            [
                [
                    estimation_errors("fixed_effects", 400, T, d, samples, extra)[0]
                    for d in MEMORIES
                ]
                for T in (5, 10, 20)
            ]
        )
        compare(
            f"Table 6 at NT = 400, with {extra} more observation(s) in each unit",
            ["T=5", "T=10", "T=20"],
            [f"d={d}" for d in MEMORIES],
            errors.mean(axis=2),
            table[COLUMNS],
            digits=2,
            error=difference_error(
                errors.std(axis=2) / samples**0.5, samples, PUBLISHED_SAMPLES
            ),
        )


def main() -> None:
    samples = samples_option(__doc__, 1000)
    warnings.simplefilter("ignore", JkunitWarning)  # many estimates are on a bound
    asymptotic_tables()
    for method in METHODS:
        simulated_tables(method, samples)
    longer_panels(samples)
    print(
        "\nTable 4 above d = 0.5, and Tables 6, 9, 10 and 12 at small T, do not follow"
        "\nfrom the paper's formulas. See docs/validity-panel.md."
    )


if __name__ == "__main__":
    main()
