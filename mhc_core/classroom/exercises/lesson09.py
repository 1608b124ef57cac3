"""Exercises for lesson 09."""

from collections.abc import Iterator

import numpy as np

from mhc_core.classroom.checker import Exercise
from mhc_core.potential import Array

Places = list[tuple[int, int]]


def _matrices() -> Iterator[Array]:
    yield np.array([[2.0, 1.0], [-2.0, 0.1]])
    rng = np.random.default_rng(9)
    for n in (3, 5, 8):
        yield 3 * rng.normal(size=(n, n))


def _stable_rank(A: Array) -> float:
    return float((A**2).sum() / np.linalg.norm(A, 2) ** 2)


def _trim(A: Array, eps: float) -> Array:
    return np.where(np.abs(A) >= eps * np.linalg.norm(A, 2) / (2 * len(A)), A, 0)


def _draws() -> Iterator[tuple[Array, Places]]:
    for matrix in _matrices():
        yield matrix, [(0, 0), (1, 0), (0, 0), (0, len(matrix) - 1)]


def _counts(A: Array, draws: Places) -> Array:
    return np.array([[draws.count((i, j)) for j in range(len(A))] for i in range(len(A))])


def _estimate(A: Array, draws: Places) -> Array:
    return _counts(A, draws) * (A**2).sum() / A / len(draws)


def _positions() -> Iterator[tuple[Array, Array]]:
    rng = np.random.default_rng(9)
    for matrix in _matrices():
        yield matrix, np.round(10 * rng.normal(size=matrix.shape))


def _frobenius_scores(B: Array, Y: Array) -> Array:
    spikes = (B**2).sum() / B
    return ((Y - B) ** 2).sum() + 2 * spikes * (Y - B) + spikes**2


EXERCISES = {
    "9.1": Exercise(
        cases=lambda: [(matrix,) for matrix in [*_matrices(), np.ones((2, 5))]],
        reference=_stable_rank,
        hint="Divide the sum of the squared entries by the square of np.linalg.norm(A, 2).",
        mistakes={
            "Both norms are squared.": lambda A: np.linalg.norm(A) / np.linalg.norm(A, 2),
            "np.linalg.norm(A) is the Frobenius norm; the operator norm is np.linalg.norm(A, 2).": lambda A: 1.0,
            "That is the rank. The stable rank weighs each singular value by its square.": np.linalg.matrix_rank,
        },
    ),
    "9.2": Exercise(
        cases=lambda: [(matrix, eps) for matrix in _matrices() for eps in (0.5, 0.9)],
        reference=_trim,
        hint="Keep the entries whose absolute value is at least eps * norm(A) / (2 n).",
        mistakes={
            "The threshold scales with the operator norm of A, which need not be 1.": lambda A, eps: np.where(
                np.abs(A) >= eps / (2 * len(A)), A, 0
            ),
            "Compare absolute values: large negative entries stay.": lambda A, eps: np.maximum(_trim(A, eps), 0),
            "Use the operator norm, np.linalg.norm(A, 2), in the threshold.": lambda A, eps: _trim(
                A, eps * _stable_rank(A) ** 0.5
            ),
        },
    ),
    "9.3": Exercise(
        cases=_draws,
        reference=_estimate,
        hint="Each draw adds A[i, j] / (t * p[i, j]) to entry (i, j), where t is the number of draws.",
        mistakes={
            "Take the mean: divide by the number of draws.": lambda A, draws: _estimate(A, draws) * len(draws),
            "An entry drawn twice counts twice: use += on it.": lambda A, draws: (
                _estimate(A, draws) / np.maximum(_counts(A, draws), 1)
            ),
            "Divide each entry by its probability.": lambda A, draws: _counts(A, draws) * A / len(draws),
        },
    ),
    "9.4": Exercise(
        cases=_positions,
        reference=_frobenius_scores,
        hint="With D = Y - B and a spike c, only one entry changes: D[i, j] ** 2 becomes (D[i, j] + c) ** 2.",
        mistakes={
            "That is the change. Add the squared norm of Y - B.": lambda B, Y: (
                _frobenius_scores(B, Y) - ((Y - B) ** 2).sum()
            ),
            "Every candidate subtracts B, so start from Y - B.": lambda B, Y: _frobenius_scores(B, Y + B),
        },
    ),
}
