"""Moments of the least-squares root near one, in the full sample and in each block.

With J an Ornstein-Uhlenbeck path of mean reversion gamma, the estimate on a stretch
tends to N / D, where N is the integral of J dJ and D that of J^2. The moment
generating function E exp(theta N - u D) is a known exponential over the square root
of H, the last entry of a product of 2 x 2 matrices, one for each stretch. Moments
of N / D integrate its derivatives in theta over u (Chambers and Kyriacou 2010,
Theorem 3; Stoykov 2017, section 3).
"""

from dataclasses import dataclass

import numpy as np
from scipy import special

from jkunit.base.arrays import Floats

_STEP = 0.25


@dataclass(frozen=True)
class _Stretch:
    """The matrix of a stretch at theta = 0 and its derivatives, for each u.

    They are divided by a common factor that would overflow, and `decay` is what
    remains of that factor in the generating function.
    """

    matrix: Floats
    first: Floats
    second: Floats
    decay: Floats


def _stretch(length: Floats | float, gamma: float, u: Floats | float = 0.0) -> _Stretch:
    u = np.asarray(u)
    rate = np.maximum(np.sqrt(gamma**2 + 2 * u), 1e-150)
    sinh = -np.expm1(-2 * rate * length) / (2 * rate)
    # rate + gamma and rate - gamma, neither by a subtraction that cancels.
    wide = rate + abs(gamma)
    plus, minus = (2 * u / wide, wide) if gamma < 0 else (wide, 2 * u / wide)
    floor, zero = np.exp(-2 * rate * length), np.zeros_like(rate)

    def pack(*entries: Floats) -> Floats:
        return np.stack(entries, axis=-1).reshape(*u.shape, 2, 2)

    return _Stretch(
        pack(floor + plus * sinh, -2 * u * sinh, -sinh, floor + minus * sinh),
        pack(sinh, 2 * gamma * sinh, zero, -sinh),
        pack(zero, 2 * sinh, zero, zero),
        np.exp(-plus * length / 2),
    )


def _nodes(length: float, gamma: float) -> tuple[Floats, Floats]:
    """Trapezoid rule in log u, its lower tail squeezed double-exponentially."""
    typical = 0.1 * max(1.0, -gamma) * np.exp(-2 * max(gamma, 0.0))
    highest = 3200 / length**2 + 80 * abs(gamma) / length
    s = np.arange(-3.5, np.log(highest / typical), _STEP)
    u = typical * np.exp(s - np.exp(-s))
    return u, _STEP * u * (1 + np.exp(-s))


def _mixed_derivative(
    lengths: tuple[float, float], h: Floats, h1: Floats, h2: Floats, h12: Floats
) -> Floats:
    """Differentiate exp(-theta . lengths / 2) / sqrt(H) once in each theta."""
    a, b = h1 / h, h2 / h
    return ((lengths[0] + a) * (lengths[1] + b) + 2 * (a * b - h12 / h)) / (
        4 * np.sqrt(h)
    )


def _own_moments(start: float, length: float, gamma: float) -> tuple[float, float]:
    """Return the mean and the mean square of N / D on one stretch."""
    u, du = _nodes(length, gamma)
    before, own = _stretch(start, gamma), _stretch(length, gamma, u)
    h, h1, h11 = (
        part[..., 1] @ before.matrix[1] for part in (own.matrix, own.first, own.second)
    )
    weight = du * own.decay * before.decay
    mean = weight @ (-(length + h1 / h) / (2 * np.sqrt(h)))
    square = (weight * u) @ _mixed_derivative((length, length), h, h1, h1, h11)
    return float(mean), float(square)


def _interpolation(m: int, gamma: float) -> tuple[list[int], Floats]:
    """Return a few of the counts 0 to m - 1, and the matrix that fills in the rest.

    Blocks that lie before or between others matter only through the variance that
    they add, and every moment is smooth in its logarithm. The counts are Leja points.
    """
    elapsed = np.arange(1, m) / m
    place = np.log(elapsed * special.exprel(2 * gamma * elapsed))
    counts, basis = [0], [np.eye(m)[0]]
    product = np.ones(m - 1)
    # The product is a loose bound on the error: the weights keep ten digits.
    while np.abs(product).max() > (1e-5 if len(counts) > 10 else 1e-12):
        farthest = int(np.abs(product).argmax())
        counts.append(farthest + 1)
        basis.append(np.append(0, product / product[farthest]))
        product = product * (place - place[farthest]) / np.pi
    newton = np.array(basis)
    return counts, np.linalg.solve(newton[:, counts], newton).T


def _all_own_moments(m: int, gamma: float) -> Floats:
    """Return the means and mean squares, of the full sample and then each block."""
    counts, fill = _interpolation(m, gamma)
    blocks = fill @ [_own_moments(count / m, 1 / m, gamma) for count in counts]
    return np.vstack([_own_moments(0.0, 1.0, gamma), blocks]).T


def limit_biases(m: int, gamma: float) -> Floats:
    """Return the limit of n times the bias, in the full sample and then each block."""
    return _all_own_moments(m, gamma)[0] - gamma


def limit_covariance(m: int, gamma: float) -> Floats:
    """Return the limit of n^2 times the covariance of the same m + 1 estimates."""
    means, squares = _all_own_moments(m, gamma)
    products = np.zeros((m + 1, m + 1))
    products[0, 1:] = _products_with_full_sample(m, gamma)
    products[1:, 1:] = _products_between_blocks(m, gamma)
    return products + products.T + np.diag(squares) - np.outer(means, means)


def _products_between_blocks(m: int, gamma: float) -> Floats:
    u, du = _nodes(1 / m, gamma)
    block = _stretch(1 / m, gamma, u)
    weight = du * block.decay
    counts, fill = _interpolation(m, gamma)
    idle = [_stretch(count / m, gamma) for count in counts]
    parts = block.matrix, block.first
    rights = [[gap.matrix @ part[..., 1].T for part in parts] for gap in idle]
    known = np.empty((len(idle), len(idle)))  # by the blocks before, and those between
    for i, before in enumerate(idle):
        left, left1 = (before.matrix[1] @ part for part in parts)
        for j, (right, right2) in enumerate(rights):
            integrand = _mixed_derivative(
                (1 / m, 1 / m),
                left @ right,
                left1 @ right,
                left @ right2,
                left1 @ right2,
            )
            known[i, j] = weight @ integrand @ weight * before.decay * idle[j].decay
    earlier, later = np.triu_indices(m, 1)
    products = np.zeros((m, m))
    products[earlier, later] = (fill @ known @ fill.T)[earlier, later - earlier - 1]
    return products


def _products_with_full_sample(m: int, gamma: float) -> Floats:
    """The block lies inside the full sample, so it carries both thetas and both u."""
    (u, du), (v, dv) = _nodes(1.0, gamma), _nodes(1 / m, gamma)
    block = _stretch(1 / m, gamma, u[:, None] + v)
    outside = _stretch(np.arange(m) / m, gamma, np.tile(u[:, None], m))

    def around(before: Floats, after: Floats) -> Floats:
        """Return what each entry of a block's matrix is multiplied by, for each u."""
        pairs = before[:, :, 1, :, None] * after[:, ::-1, None, :, 1]
        return pairs.reshape(len(u), m, 4)

    plain = around(outside.matrix, outside.matrix)
    derived = around(outside.first, outside.matrix)
    derived += around(outside.matrix, outside.first)
    weights = du[:, None] * outside.decay * outside.decay[:, ::-1]
    products = np.zeros(m)
    for k in range(len(u)):
        matrix, first, second = (
            part[k].reshape(-1, 4).T
            for part in (block.matrix, block.first, block.second)
        )
        h, h2 = plain[k] @ matrix, plain[k] @ first
        h1, h12 = h2 + derived[k] @ matrix, plain[k] @ second + derived[k] @ first
        integrand = _mixed_derivative((1.0, 1 / m), h, h1, h2, h12)
        products += weights[k] * (integrand @ (block.decay[k] * dv))
    return products
