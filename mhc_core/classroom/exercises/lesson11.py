"""Lesson 11: reading a file, a witness against a table, and the worst cut of a sparsifier."""

import itertools
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

from mhc_core.classroom.checker import Exercise
from mhc_core.inputs.files import File
from mhc_core.inputs.graphs import read_graph
from mhc_core.potential import Array


def _timetables() -> Iterator[tuple[File, str]]:
    header = b"year,airport,other,seats\n"
    yield File("two_routes.csv", header + b"2024,Oslo,Lima,300\n2025,Oslo,Accra,120"), "Oslo"
    yield File("a_return.csv", header + b"2024,Rome,Kyiv,80\n2024,Kyiv,Rome,90\n2025,Bern,Kyiv,40"), "Kyiv"


def _seats(path: File, airport: str, weight: tuple[str, ...] = ("seats",)) -> float:
    graph = read_graph(path, columns=("airport", "other", *weight))
    return float(graph.adjacency.sum(axis=1)[graph.names.index(airport)])


def _faulty_tables() -> Iterator[tuple[Any, ...]]:
    yield (np.subtract.outer(range(3), range(3)) % 3,)
    for n in (6, 8):
        table = np.add.outer(range(n), range(n)) % n
        corners = np.ix_([1, 1 + n // 2], [1, 1 + n // 2])
        table[corners] = table[corners][::-1]
        yield (table,)
    yield (np.array([[0, 0, 0], [1, 1, 1], [2, 2, 1]]),)


def _witness(table: Array) -> tuple[int, ...]:
    a, b, c = np.argwhere(table[table] != table[:, table])[0].tolist()
    return a, b, c


def _judge_witness(answer: Any, table: Array) -> str | None:
    a, b, c = answer
    if table[table[a, b], c] == table[a, table[b, c]]:
        return f"but (ab)c and a(bc) are both {table[table[a, b], c]}"
    return None


def _graph_pairs() -> Iterator[tuple[Any, ...]]:
    yield 1 - np.eye(3), np.array([[0, 1.5, 0], [1.5, 0, 1.5], [0, 1.5, 0]])
    rng = np.random.default_rng(0)
    for n, scale in [(4, 1), (6, 2), (7, 3), (8, 2)]:
        before = np.triu(rng.integers(1, 5, (n, n)), 1)
        after = before * scale * (rng.random((n, n)) < 0.5)
        yield before + before.T, after + after.T


def _cuts(graph: Array) -> Array:
    sides = np.array(list(itertools.product([0, 1], repeat=len(graph))))[1:-1]
    return ((sides @ graph) * (1 - sides)).sum(axis=1)


def _worst_cut(before: Array, after: Array) -> float:
    return float(abs(_cuts(after) / _cuts(before) - 1).max())


EXERCISES = {
    "11.1": Exercise(
        _timetables,
        _seats,
        "Name all three columns, and find the airport's row with graph.names.index.",
        {
            "That counts routes. Name the weight as the third of the columns.": partial(_seats, weight=()),
            "The years were read as weights.": partial(_seats, weight=("year",)),
        },
    ),
    "11.2": Exercise(
        _faulty_tables,
        _witness,
        "Try every triple, and compare table[table[a, b], c] with table[a, table[b, c]].",
        {"That triple obeys the law: return one for which the two sides differ.": lambda table: (0, 0, 0)},
        judge=_judge_witness,
    ),
    "11.3": Exercise(
        _graph_pairs,
        _worst_cut,
        "For each set of vertices but the empty and the full one, add the weights that leave it, in both graphs.",
        {
            "Divide by the cut's weight before: the error is relative.": lambda before, after: abs(
                _cuts(after) - _cuts(before)
            ).max(),
            "A cut can also lose weight, so take the absolute value.": lambda before, after: (
                _cuts(after) / _cuts(before) - 1
            ).max(),
            "You tried single vertices only; a cut may have several on each side.": lambda before, after: abs(
                after.sum(axis=1) / before.sum(axis=1) - 1
            ).max(),
        },
    ),
}
