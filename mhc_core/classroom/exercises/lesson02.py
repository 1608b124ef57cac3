"""Exercises for lesson 02."""

from collections.abc import Iterator

import numpy as np

from mhc_core.classroom.checker import Exercise
from mhc_core.potential import Array
from mhc_core.proof import matrix_function


def _symmetric(*shape: int) -> Array:
    half = np.random.default_rng(shape).normal(size=shape).round(1)
    return half + half.swapaxes(-1, -2)


def _matrices() -> Iterator[tuple[Array]]:
    yield (np.array([[0.0, 1], [1, 0]]),)
    yield (np.diag([2.0, -1]),)
    yield (_symmetric(3, 3),)
    yield (_symmetric(6, 6),)


def _vector_pairs() -> Iterator[tuple[Array, Array]]:
    yield np.array([1.0, 0]), np.array([1.0, 1])
    yield np.array([1.0, 1]), np.array([2.0, -1])
    yield np.array([0.5, -0.2, 1]), np.array([1.0, 2, 3])
    yield np.zeros(2), np.array([3.0, 4])


def _exp_rank_one_times(v: Array, x: Array) -> Array:
    return matrix_function(np.exp, np.outer(v, v)) @ x


def _distributions() -> Iterator[tuple[Array, Array]]:
    corner = np.diag([1.0, 0])
    yield np.array([corner, -corner]), np.array([0.5, 0.5])
    yield np.array([3 * corner, -corner]), np.array([0.25, 0.75])
    for m, n in ((3, 2), (6, 4)):
        stack, p = _symmetric(m, n, n), np.arange(1, m + 1) / (m * (m + 1) / 2)
        yield stack - np.tensordot(p, stack, axes=1), p


def _constants(candidates: Array, p: Array) -> tuple[float, float]:
    return _norms(candidates).max(), float(_norms(np.tensordot(p, candidates @ candidates, axes=1)))


def _norms(stack: Array) -> Array:
    return np.linalg.norm(stack, 2, axis=(-2, -1))


EXERCISES = {
    "2.1": Exercise(
        cases=_matrices,
        reference=lambda A: float(2 * np.cosh(np.linalg.eigvalsh(A)).sum()),
        hint="The trace of cosh(A) is the sum of cosh over the eigenvalues of A.",
        mistakes={
            "np.cosh(A) works entry by entry. Apply cosh to the eigenvalues.": lambda A: 2 * np.trace(np.cosh(A)),
            "The potential has a factor 2.": lambda A: np.cosh(np.linalg.eigvalsh(A)).sum(),
        },
    ),
    "2.2": Exercise(
        cases=_vector_pairs,
        reference=_exp_rank_one_times,
        hint="By Lemma 2 the answer is x plus a multiple of v.",
        mistakes={
            "Lemma 2 needs a non-zero v. For v = 0 the exponential is the identity.": (
                lambda v, x: x + np.expm1(v @ v) / (v @ v) * (v @ x) * v
            ),
            "Divide the coefficient by the squared length of v.": lambda v, x: x + np.expm1(v @ v) * (v @ x) * v,
            "np.exp works entry by entry. Use Lemma 2's formula.": lambda v, x: np.exp(np.outer(v, v)) @ x,
        },
    ),
    "2.3": Exercise(
        cases=_distributions,
        reference=_constants,
        hint="Return the pair (γ, ρ²): the largest norm, and the norm of the weighted mean of the squares.",
        mistakes={
            "Average the squared matrices first and take the norm last. The other order gives a larger number.": (
                lambda candidates, p: (_norms(candidates).max(), p @ _norms(candidates) ** 2)
            ),
            "f**2 squares each entry. The square of a matrix is f @ f.": (
                lambda candidates, p: (_norms(candidates).max(), _norms(np.tensordot(p, candidates**2, axes=1)))
            ),
            "The candidates are not equally likely: weight them by p.": (
                lambda candidates, p: _constants(candidates, np.full(len(p), 1 / len(p)))
            ),
        },
    ),
    "2.4": Exercise(
        cases=lambda: [(1, 1, 1.0, 1.0, 0.5), (8, 100, 1.0, 1.0, 0.05), (500, 30, 20.0, 2.0, 0.001)],
        reference=lambda n, t, gamma, rho2, delta: float(
            np.roots([1 / 2, -np.log(2 * n / delta) * gamma / 3, -np.log(2 * n / delta) * t * rho2]).max()
        ),
        hint="Set the bound equal to δ and take logarithms. That leaves a quadratic equation in u.",
        mistakes={
            "That drops the term γu/3. Keep it, and solve the quadratic.": (
                lambda n, t, gamma, rho2, delta: np.sqrt(2 * t * rho2 * np.log(2 * n / delta))
            ),
        },
    ),
}
