"""Reads a graph, and makes it simple and undirected by one rule whatever the format."""

import json
import re
from dataclasses import dataclass
from numbers import Integral

import numpy as np
from scipy import sparse

from mhc_core.inputs import arrays, files
from mhc_core.inputs.columns import Columns
from mhc_core.inputs.edges import Edges, matrix_edges, table_edges
from mhc_core.inputs.files import File, Source
from mhc_core.inputs.markup import markup_edges
from mhc_core.inputs.tables import read_table
from mhc_core.results import Summarised


@dataclass(frozen=True, repr=False, eq=False)
class Graph(Summarised):
    """A symmetric sparse `adjacency` matrix, the `names` of its rows, and `notes` on what was merged or dropped."""

    adjacency: sparse.csr_array
    names: list[str]
    notes: list[str]

    def _facts(self) -> dict[str, str]:
        return {"vertices": str(len(self.names)), "edges": str(self.adjacency.nnz // 2), "notes": str(self.notes)}


def read_graph(
    path: Source, *, columns: Columns | None = None, name: str | None = None, encoding: str | None = None
) -> Graph:
    """Read an undirected, weighted graph.

    Self-loops are dropped, repeats in one direction add up, and the two directions of a pair merge to the
    larger. Names are strings: sorted for an edge list (2 before 10), and otherwise in the file's order.

    Parameters
    ----------
    path
        An edge list, an adjacency table, GML, GraphML, or a square matrix that `read_matrix` can read.
    columns
        (source, target) or (source, target, weight), each a name from the header or a position counted from 0.
        For GML and GraphML the third names the edge attribute. Needed only where the file leaves a doubt.
    name
        Which sheet or array to read, if the file holds several.
    encoding
        For text that is neither Unicode nor Windows-1252.

    Examples
    --------
    >>> graph = read_graph(File("edges.csv", b"Weight,From,To\\n2,a,b\\n5,b,a\\n1,b,c"))
    >>> graph.names, graph.adjacency.toarray()[0].tolist(), graph.notes
    (['a', 'b', 'c'], [0.0, 5.0, 0.0], ['Pairs listed in both directions, merged to the larger weight: 1.'])
    """
    if columns is not None and not (
        isinstance(columns, tuple | list)
        and len(columns) in (2, 3)
        and all(isinstance(column, str | Integral) for column in columns)
    ):
        raise TypeError(f"columns is {columns!r}; pass (source, target) or (source, target, weight).")
    with files.opened(path, encoding) as file:
        return _simple_graph(_edges(file, columns, name), file.notes)


def _edges(file: File, columns: Columns | None, name: str | None) -> Edges:
    matrix, text = arrays.contents(file, name)
    if matrix is None:
        marked_up = markup_edges(text, columns, file.notes) if text else None
        return marked_up or table_edges(read_table(file, text, name), columns, file.notes)
    n = matrix.shape[0]
    if matrix.shape != (n, n) or columns is not None:
        raise ValueError(
            f"holds a {n} x {matrix.shape[1]} matrix. An adjacency matrix must be square and takes no columns=; "
            "save an edge list as CSV."
        )
    if not (matrix != matrix.T).sum():
        matrix = sparse.triu(sparse.coo_array(matrix), format="csr")
    saved = re.findall(r'(?m)^% vertex \d+: (".*")\s*$', text or "")
    if len(saved) == n:
        return matrix_edges(matrix, [json.loads(name) for name in saved])
    # Matrix Market and MATLAB count from 1, NumPy from 0.
    start = 0 if file.data.startswith((b"PK", b"\x93NUMPY")) else 1
    return matrix_edges(matrix, [str(k + start) for k in range(n)])


def _simple_graph(edges: Edges, notes: list[str]) -> Graph:
    names, ends, weights = edges
    if not names:
        raise ValueError("holds no vertices.")
    files.check_shape([len(names)], len(weights))
    for k in np.flatnonzero(weights < 0):
        raise ValueError(
            f"the edge from {names[ends[k, 0]]!r} to {names[ends[k, 1]]!r} has the negative weight {weights[k]:g}. "
            "Weights must not be negative; for a Laplacian or another signed matrix, use read_matrix."
        )
    loops = ends[:, 0] == ends[:, 1]
    kept = ~loops & (weights > 0)
    directed = sparse.csr_array((weights[kept], tuple(ends[kept].T)), shape=(len(names),) * 2)
    adjacency = directed.maximum(directed.T).tocsr()
    if not np.isfinite(adjacency.data).all():
        raise ValueError("repeated edges add up to more than a float can hold; rescale the weights.")
    counts = {
        "Self-loops dropped": loops.sum(),
        "Edges of weight zero dropped": (~loops & ~kept).sum(),
        "Repeats in one direction, added up": kept.sum() - directed.nnz,
        "Pairs listed in both directions, merged to the larger weight": directed.nnz - adjacency.nnz // 2,
    }
    return Graph(adjacency, names, notes + [f"{what}: {count}." for what, count in counts.items() if count])
