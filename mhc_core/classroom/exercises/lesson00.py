"""Exercises of lesson 00."""

from collections.abc import Iterator

import numpy as np

from mhc_core.classroom.checker import Exercise
from mhc_core.potential import Array, log_potential


def _norm(Y: Array) -> float:
    return float(np.linalg.norm(Y, 2))


def _cosh_sign(Y: Array, M: Array, theta: float) -> int:
    plus, minus = log_potential(theta * np.linalg.eigvalsh([Y + M, Y - M]))
    return 1 if plus <= minus else -1


def _positions() -> Iterator[tuple[Array, Array, float]]:
    yield np.diag([2.0, 0.0]), np.diag([1.0, 0.0]), 0.5
    yield np.diag([2.0, 0.0]), np.diag([-1.0, 0.0]), 0.5
    for theta in (0.1, 10.0):
        yield np.diag([1.3, 0.6]), np.diag([-0.4, 1.0]), theta
    rng = np.random.default_rng(0)
    for _ in range(4):
        Y, M = (half + half.T for half in rng.normal(size=(2, 3, 3)))
        yield Y, M, 0.3


EXERCISES = {
    "0.1": Exercise(
        cases=lambda: [(np.diag([1.0, 2.0]),), (np.diag([-3.0, 2.0]),), (np.array([[1.0, 2.0], [2.0, 1.0]]),)],
        reference=_norm,
        hint="Take the eigenvalues, then their absolute values, then the largest.",
        mistakes={
            "A negative eigenvalue can be the furthest from zero.": lambda Y: np.linalg.eigvalsh(Y).max(),
            "That is the largest entry, and we want the largest eigenvalue.": lambda Y: np.abs(Y).max(),
            "Without a second argument, np.linalg.norm measures entries, not eigenvalues.": np.linalg.norm,
        },
    ),
    "0.2": Exercise(
        cases=lambda: [(20.0, 1.0), (20.0, 0.5), (1000.0, 0.1)],
        reference=lambda phi, theta: np.log(phi) / theta,
        hint="Take logarithms in exp(θ · norm) ≤ Φ.",
        mistakes={
            "Divide by θ: the exponent is θ times the norm.": lambda phi, theta: np.log(phi) * theta,
            "Take the logarithm first, and divide afterwards.": lambda phi, theta: np.log(phi / theta),
        },
    ),
    "0.3": Exercise(
        cases=_positions,
        reference=_cosh_sign,
        hint="Compare potential(Y + M, theta) with potential(Y - M, theta).",
        mistakes={
            "You took the higher potential.": lambda Y, M, theta: -_cosh_sign(Y, M, theta),
            "Compare potentials, not norms.": lambda Y, M, theta: 1 if _norm(Y + M) <= _norm(Y - M) else -1,
        },
    ),
}
