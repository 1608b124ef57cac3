"""Exercises of lesson 07."""

import math
from collections.abc import Iterator

import numpy as np

from mhc_core.classroom.checker import Exercise
from mhc_core.potential import Array


def _stand_ins_needed(x: float, accuracy: float) -> int:
    return math.ceil(math.acosh(1 / accuracy) / math.acosh(abs(x)))


def _awkward_updates() -> Iterator[tuple[Array, Array]]:
    yield np.array([0.0, 0, 2]), np.array([3.0, 4, 1])
    yield np.array([-1.0, 1, 2]), np.array([1.0, 0, -2])
    yield np.zeros(4), np.array([1.0, -1, 1, -1])
    yield np.array([0.0, 0, 1, 1, 1, 5]), np.array([0.0, 0, 2, -1, 2, 0.5])


def _by_pole(poles: Array, values: Array) -> tuple[Array, Array]:
    distinct, group = np.unique(poles, return_inverse=True)
    return distinct, np.bincount(group, values)


def _deflate(poles: Array, z: Array) -> tuple[Array, Array]:
    distinct, squares = _by_pole(poles, z**2)
    return distinct[squares > 0], np.sqrt(squares[squares > 0])


def _interlaced() -> Iterator[tuple[Array, Array]]:
    yield np.array([0.0, 3]), np.array([1.0, 6])
    rng = np.random.default_rng(0)
    for n in (1, 3, 6):
        points = np.sort(rng.normal(size=2 * n))
        yield points[::2], points[1::2]


def _recover(poles: Array, roots: Array) -> Array:
    return np.sqrt(np.prod((roots[:, None] - poles) / (poles[:, None] - poles + np.eye(len(poles))), axis=0))


def _candidates() -> Iterator[tuple[Array, Array]]:
    yield np.array([-1.0, 1]), np.array([[0.0, 0.5], [0.5, 0], [0.45, 0.1]])
    rng = np.random.default_rng(1)
    for n in (3, 5):
        rows = rng.normal(size=(15, n))
        yield np.linspace(-1, 1, n), 0.8 * rows / np.linalg.norm(rows, axis=1, keepdims=True)


def _survivors(poles: Array, Z: Array) -> Array:
    floors = Z**2 @ np.sinh(poles)
    z = Z[floors.argmin()]
    rise = np.cosh(np.linalg.eigvalsh(np.diag(poles) + np.outer(z, z))).sum() - np.cosh(poles).sum()
    return np.flatnonzero(floors <= rise)


EXERCISES = {
    "7.1": Exercise(
        lambda: [(3.0, 0.1), (2.5, 1e-10), (1.05, 1e-6), (2.0, 0.0008), (-3.0, 1e-6)],
        _stand_ins_needed,
        "Solve cosh(p arccosh |x|) >= 1 / accuracy for p. The target may be on either side.",
        {
            "Round up: with one stand-in fewer the bound is still too large.": (
                lambda x, accuracy: _stand_ins_needed(x, accuracy) - 1
            ),
            "Return a whole number of stand-ins.": lambda x, accuracy: math.acosh(1 / accuracy) / math.acosh(abs(x)),
        },
    ),
    "7.2": Exercise(
        _awkward_updates,
        _deflate,
        "In g, equal poles share a denominator, so their squared entries add. Return (poles, z).",
        {
            "Add the squares of the entries at a repeated pole, not the entries.": _by_pole,
            "Take the square root: the new z is asked for, not its squares.": (
                lambda poles, z: (_deflate(poles, z)[0], _deflate(poles, z)[1] ** 2)
            ),
            "A pole whose entries are all zero is no pole of g. Drop it.": (
                lambda poles, z: (np.unique(poles), np.sqrt(_by_pole(poles, z**2)[1]))
            ),
        },
    ),
    "7.3": Exercise(
        _interlaced,
        _recover,
        "Multiply both forms of g by (x - pole j), and then set x to pole j.",
        {
            "Those are the squares of the entries.": lambda poles, roots: _recover(poles, roots) ** 2,
            "Each root depends on every entry of z, not only on that of its own pole.": (
                lambda poles, roots: np.sqrt(roots - poles)
            ),
        },
    ),
    "7.4": Exercise(
        _candidates,
        _survivors,
        "Compare every floor with the exact rise in tr cosh of the candidate whose floor is lowest.",
        {
            "The lowest floor need not belong to the winner. Keep all whose floor is below its exact rise.": (
                lambda poles, Z: [np.argmin(Z**2 @ np.sinh(poles))]
            ),
            "Nothing was ruled out. Subtract the old tr cosh: the floors bound the rise, not the new value.": (
                lambda poles, Z: np.arange(len(Z))
            ),
        },
    ),
}
