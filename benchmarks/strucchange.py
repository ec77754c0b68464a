"""R's strucchange, as the peer of RegressionBreakTest.

`Fstats` with `kernHAC` takes most of a second for 100 rows, which is too slow to
simulate. So `sup_wald` repeats its arithmetic, and `confirm` holds that against R.
"""

import shutil
import subprocess

import numpy as np

# Where sctest's p-value is 5%, for two terms and 15% trimming. `confirm` checks it.
CRITICAL_VALUE = 11.5597

_READ = """
suppressMessages(library(strucchange))
table <- as.matrix(read.table(file("stdin")))
y <- table[, 1]
X <- table[, -1]
"""
_TESTS = f"""
plain <- Fstats(y ~ X)
cat(max(plain$Fstats), max(Fstats(y ~ X, vcov. = sandwich::kernHAC)$Fstats), "")
plain$Fstats[] <- {CRITICAL_VALUE}
cat(sctest(plain)$p.value)
"""


def run(code: str, y: np.ndarray, x: np.ndarray) -> list[float] | None:
    """Run R on `y` and `X`, and return the numbers printed, or None if it is absent."""
    if not shutil.which("Rscript"):
        return None
    lines = (_READ + code).replace("\n\n", "\n").strip().splitlines()
    rows = (" ".join(map(repr, row)) for row in np.column_stack([y, x]).tolist())
    done = subprocess.run(
        ["Rscript", "-e", "; ".join(lines)],
        input="\n".join(rows) + "\n",
        capture_output=True,
        text=True,
    )
    return None if done.returncode else [float(word) for word in done.stdout.split()]


def _kernel_sums(scores: np.ndarray) -> np.ndarray:
    """Andrews and Monahan (1992): prewhitened, with the quadratic spectral kernel."""
    old, new = scores[:, :-1], scores[:, 1:]
    slopes = np.linalg.solve(_products(old, old), _products(old, new))
    white = new - old @ slopes
    rows = white.shape[1]
    old, new = (x - x.mean(1, keepdims=True) for x in (white[:, :-1], white[:, 1:]))
    rho = (old * new).sum(1) / (old * old).sum(1)
    weights = ((new - rho[:, None] * old) ** 2).sum(1) ** 2 / (1 - rho) ** 4
    weights[:, 0] = 0  # the constant
    alpha = (weights * 4 * rho**2 / (1 - rho) ** 4).sum(1) / weights.sum(1)
    z = 1.2 * np.pi * np.arange(1, rows) / (1.3221 * (rows * alpha[:, None]) ** 0.2)
    kernel = np.insert(3 * (np.sin(z) / z - np.cos(z)) / z**2, 0, 0.5, axis=1)
    spectrum = (
        np.fft.rfft(white, 2 * rows, axis=1) * np.fft.rfft(kernel, 2 * rows)[..., None]
    )
    half = _products(white, np.fft.irfft(spectrum, axis=1)[:, :rows])
    colour = np.linalg.inv(np.eye(scores.shape[2]) - slopes)
    return _products(colour, (half + half.swapaxes(1, 2)) @ colour)


def _products(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    return a.swapaxes(1, 2) @ b


def sup_wald(y: np.ndarray, x: np.ndarray) -> tuple[float, float]:
    """Return the plain and the HAC statistic, for a constant and one regressor."""
    n, terms = len(y), np.column_stack([np.ones(len(y)), x])
    dates = np.arange(int(0.15 * n), n - int(0.15 * n) + 1)
    after = (np.arange(n) >= dates[:, None])[..., None] * terms
    design = np.concatenate([np.broadcast_to(terms, after.shape), after], axis=2)
    bread = np.linalg.inv(_products(design, design))
    slopes = bread @ _products(design, y[None, :, None])
    residuals = y[:, None] - design @ slopes
    null = np.linalg.lstsq(terms, y, rcond=None)[1][0]
    plain = (null / (residuals**2).sum(axis=(1, 2)).min() - 1) * (n - 4)
    covariance = bread @ _kernel_sums(design * residuals) @ bread * n / (n - 4)
    change = slopes[:, 2:]
    return plain, _products(
        change, np.linalg.solve(covariance[:, 2:, 2:], change)
    ).max()


def confirm(y: np.ndarray, x: np.ndarray) -> bool:
    """Raise if R gives other figures, and return whether it could be asked."""
    figures = run(_TESTS, y, x)
    if figures is not None:
        np.testing.assert_allclose([*sup_wald(y, x), 0.05], figures, rtol=1e-4)
    return figures is not None
