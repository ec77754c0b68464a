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

from jkunit.base.arrays import Floats

_STEP = 0.25
_LAST = np.array([0.0, 1.0])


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


def _stretch(length: float, gamma: float, u: Floats | float = 0.0) -> _Stretch:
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


def _stretches(m: int) -> list[tuple[float, float]]:
    return [(0.0, 1.0), *((j / m, 1 / m) for j in range(m))]


def limit_biases(m: int, gamma: float) -> Floats:
    """Return the limit of n times the bias, in the full sample and then each block."""
    return np.array([_own_moments(*s, gamma)[0] for s in _stretches(m)]) - gamma


def limit_covariance(m: int, gamma: float) -> Floats:
    """Return the limit of n^2 times the covariance of the same m + 1 estimates."""
    means, squares = np.transpose([_own_moments(*s, gamma) for s in _stretches(m)])
    products = np.zeros((m + 1, m + 1))
    products[0, 1:] = _products_with_full_sample(m, gamma)
    products[1:, 1:] = _products_between_blocks(m, gamma)
    return products + products.T + np.diag(squares) - np.outer(means, means)


def _products_between_blocks(m: int, gamma: float) -> Floats:
    u, du = _nodes(1 / m, gamma)
    block = _stretch(1 / m, gamma, u)
    idle = [_stretch(j / m, gamma) for j in range(m)]
    weight = du * block.decay
    products = np.zeros((m, m))
    for i in range(m):
        left, left1 = idle[i].matrix[1] @ block.matrix, idle[i].matrix[1] @ block.first
        for j in range(i + 1, m):
            gap = idle[j - i - 1]
            right = gap.matrix @ block.matrix[..., 1].T
            right2 = gap.matrix @ block.first[..., 1].T
            integrand = _mixed_derivative(
                (1 / m, 1 / m),
                left @ right,
                left1 @ right,
                left @ right2,
                left1 @ right2,
            )
            products[i, j] = weight @ integrand @ weight * idle[i].decay * gap.decay
    return products


def _products_with_full_sample(m: int, gamma: float) -> Floats:
    """The block lies inside the full sample, so it carries both thetas and both u."""
    (u, du), (v, dv) = _nodes(1.0, gamma), _nodes(1 / m, gamma)
    block = _stretch(1 / m, gamma, u[:, None] + v)
    outside = [_stretch(j / m, gamma, u) for j in range(m)]

    def between(left: Floats, middle: Floats, right: Floats) -> Floats:
        pairs = (left[:, :, None] * right[:, None, :]).reshape(-1, 4, 1)
        return (middle.reshape(len(u), len(v), 4) @ pairs)[..., 0]

    products = np.empty(m)
    for j, (before, after) in enumerate(zip(outside, outside[::-1], strict=True)):
        left, left1 = before.matrix[:, 1], before.first[:, 1]
        right, right1 = after.matrix @ _LAST, after.first @ _LAST
        h, h2 = between(left, block.matrix, right), between(left, block.first, right)
        h1, h12 = (
            between(left1, part, right)
            + between(left, derivative, right)
            + between(left, part, right1)
            for part, derivative in (
                (block.matrix, block.first),
                (block.first, block.second),
            )
        )
        integrand = _mixed_derivative((1.0, 1 / m), h, h1, h2, h12) * block.decay
        products[j] = (du * before.decay * after.decay) @ integrand @ dv
    return products
