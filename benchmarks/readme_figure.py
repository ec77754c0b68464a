"""Draw docs/persistence.png: AutoReg beside JackknifeAR, on the same samples."""

from pathlib import Path

import numpy as np
from harness import map_cells, print_table, samples_option
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter
from scipy.signal import lfilter
from statsmodels.tsa.ar_model import AutoReg

from jkunit import JackknifeAR

LENGTH = 100
ROOTS = (0.5, 0.7, 0.8, 0.9, 0.95, 0.98, 1.0)
MODELS = {"least squares (AutoReg)": "#d1701c", "jkunit (JackknifeAR)": "#1f66a8"}


def bias_and_coverage(cell: tuple[float, int]) -> np.ndarray:
    root, samples = cell
    rows = []
    for seed in range(samples):
        shocks = np.random.default_rng([seed, LENGTH]).standard_normal(LENGTH)
        y = lfilter([1], [1, -root], shocks)
        theirs, ours = AutoReg(y, 1).fit(), JackknifeAR(y).fit(reps=399, rng=seed)
        intervals = theirs.conf_int()[1], ours.persistence_conf_int()
        errors = theirs.params[1] - root, ours.persistence - root
        rows.append([errors, [low <= root <= high for low, high in intervals]])
    return np.mean(rows, axis=0)


def main() -> None:
    samples = samples_option(__doc__, 2000)
    found = np.array(map_cells(bias_and_coverage, [(r, samples) for r in ROOTS]))
    header = ["Root", "Bias, OLS", "ours", "Coverage, OLS", "ours"]
    rows = [[root, *row.ravel()] for root, row in zip(ROOTS, found, strict=True)]
    print_table(f"{samples:,} samples of {LENGTH}", header, rows)
    figure = Figure(figsize=(8.4, 2.9), layout="constrained")
    titles = "Bias of the estimated persistence", "How often its 95% interval covers"
    for j, (ax, ideal) in enumerate(zip(figure.subplots(1, 2), (0, 0.95), strict=True)):
        ax.axhline(ideal, color="0.6", linewidth=0.8, linestyle="--")
        for line, (label, color) in zip(found[:, j].T, MODELS.items(), strict=True):
            ax.plot(ROOTS, line, "o-", color=color, markersize=4, label=label)
        ax.set(title=titles[j], xlabel=f"true persistence ({LENGTH} observations)")
        ax.spines[["top", "right"]].set_visible(False)
    ax.yaxis.set_major_formatter(PercentFormatter(1, decimals=0))
    ax.legend(frameon=False, loc="lower left")
    figure.savefig(Path(__file__).parents[1] / "docs" / "persistence.png", dpi=110)


if __name__ == "__main__":
    main()
