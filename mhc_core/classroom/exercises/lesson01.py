"""Exercises for lesson 01."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from mhc_core.classroom.checker import Exercise
from mhc_core.game import log_ceiling
from mhc_core.potential import Array, log_potential


def _guarantee(n: int, t: int, theta: float) -> float:
    return log_ceiling(n, theta, t) / theta


def _totals_and_thetas() -> Iterator[tuple[Array, float]]:
    yield np.zeros(3), 1.0
    yield np.array([1.0, -2.0]), 0.5
    yield np.array([0.3, 4.0, -4.0, 2.5]), 0.2
    yield np.array([5000.0, 4999.0]), 1.0
    yield np.array([3.0, -1e6]), 0.1


def _sideways(total: Array) -> Array:
    across = np.array([-total[1], total[0]])
    return across / np.abs(across).max() if across.any() else np.ones(2)


def _judge_sideways(answer: Any, total: Array) -> str | None:
    move = np.asarray(answer, dtype=float)
    if move.shape != (2,) or not np.isfinite(move).all():
        return "but a move must be two finite numbers"
    if np.abs(move).max() > 1 + 1e-9:
        return "but that is illegal: each entry must lie between -1 and 1"
    gain = move @ move - 2 * abs(move @ total)
    return None if gain >= 1 - 1e-9 else f"but Bob's better sign changes the squared length by only {gain:.3g}"


EXERCISES = {
    "1.1": Exercise(
        cases=lambda: [(1, 2, 1.0), (2, 20, 0.5), (16, 200, 0.186), (1000, 10_000, 0.01)],
        reference=_guarantee,
        hint="The norm is at most (ln Φ) / θ, and ln Φ is at most its ceiling.",
        mistakes={
            "That is the ceiling on ln Φ. Divide it by θ to bound the norm.": lambda n, t, theta: log_ceiling(
                n, theta, t
            ),
            "The potential starts at 2n, not n.": lambda n, t, theta: np.log(n) / theta + t * theta / 2,
            "That is the value at the best θ. Use the θ that you are given.": lambda n, t, theta: np.sqrt(
                2 * t * np.log(2 * n)
            ),
        },
    ),
    "1.2": Exercise(
        cases=_totals_and_thetas,
        reference=lambda total, theta: float(log_potential(theta * total)),
        hint="Take the largest exponent out of the sum before you call exp.",
        mistakes={
            "The formula is right, but cosh overflows past 710. Take the largest exponent out first.": (
                lambda total, theta: np.log(2 * np.cosh(theta * total).sum())
            ),
            "The potential has a factor 2: it is the sum of exp(θy) and exp(-θy).": (
                lambda total, theta: log_potential(theta * total) - np.log(2)
            ),
            "Negative coordinates count too: add the terms exp(-θy).": (
                lambda total, theta: np.logaddexp.reduce(theta * total)
            ),
        },
    ),
    "1.3": Exercise(
        cases=lambda: [(np.array(total),) for total in ([1.0, 0], [3.0, 4], [-0.2, 0.1], [-7.0, -7], [0.0, 0])],
        reference=_sideways,
        judge=_judge_sideways,
        hint="Expand |Y ± v|². Which v makes the sign irrelevant?",
        mistakes={
            "The direction is right. Now rescale it, so that its largest entry is 1 in size.": (
                lambda total: np.array([-total[1], total[0]])
            ),
            "In round 1 the sum is zero, and you divide by it. Any full-size move will do there.": (
                lambda total: np.array([-total[1], total[0]]) / np.abs(total).max()
            ),
            "If you push along the sum, Bob just subtracts. Push across it.": lambda total: np.sign(total),
        },
    ),
}
