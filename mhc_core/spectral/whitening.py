"""Isotropic position: a change of coordinates after which sum u u^T is the identity on the range."""

from dataclasses import replace

import numpy as np
from scipy import linalg, sparse

from mhc_core.inputs import validation
from mhc_core.potential import Array
from mhc_core.spectral.terms import NEGLIGIBLE, Terms

MAX_ENTRIES = 2**26
MAX_DIMENSION = 4000
EQUILIBRATION_ROUNDS = 30
# Once the scales are even, a direction this much thinner than the widest is round-off.
RANK_TOLERANCE = 1e-13


def check_size(m: int, n: int) -> None:
    """Every method holds the m x n whitened rows, and solves an n x n eigenvalue problem at each step."""
    advice = 'Work on a part of it, or see sparsify_sdd(method="random"), which stays sparse.'
    validation.within_limit("The dimension (columns, or vertices with an edge)", n, MAX_DIMENSION, advice)
    validation.within_limit("The count of rows or edges times the dimension", m * n, MAX_ENTRIES, advice)


def whiten(rows: Array | sparse.csr_array) -> Terms:
    """The rows in isotropic position. Their dimension is the rank, which no scaling of rows or columns alters.

    >>> terms = whiten(np.array([[1e9, 0, 0], [1e9, 0, 0], [0, 1e-9, 1e-9]]))
    >>> terms.n, terms.n * terms.probabilities.round(9)  # the rank, and the leverage scores
    (2, array([0.5, 0.5, 1. ]))
    """
    check_size(*rows.shape)
    dense = rows if isinstance(rows, np.ndarray) else rows.toarray()
    present = np.count_nonzero(dense, axis=1) > 0
    if not present.any():
        return Terms.of(dense[:, :0], isotropic=True)
    columns, scales = _independent_columns(dense[present])
    vectors, transform = orthonormalise(dense[:, columns] / scales)
    terms = replace(Terms.of(vectors, isotropic=True), present=present)
    return terms.factored(rows[:, columns], transform / scales[:, None]) if sparse.issparse(rows) else terms


def orthonormalise(rows: Array) -> tuple[Array, Array]:
    """U and F with U = rows F and U^T U = I, for rows of full column rank."""
    # With the largest rows first and pivoted columns, QR disturbs each row only in proportion to its own size.
    sizes = np.abs(rows).max(axis=1)
    _, triangle, pivots = linalg.qr(rows[np.argsort(-sizes)], mode="raw", pivoting=True, check_finite=False)
    # Solving for U, unlike forming Q, keeps the direction of a tiny row, which may be given a huge weight.
    vectors = linalg.solve_triangular(triangle, rows[:, pivots].T, trans="T", check_finite=False).T
    polish = linalg.inv(linalg.cholesky(vectors.T @ vectors))
    return vectors @ polish, linalg.solve_triangular(triangle, polish)[np.argsort(pivots)]


def _independent_columns(rows: Array) -> tuple[Array, Array]:
    """Columns that span the rest, and their scales, judged once all rows and all columns are of one size."""
    scales = np.abs(rows).max(axis=0)
    columns = np.flatnonzero(scales)
    even = rows[:, columns] / scales[columns]
    even /= np.maximum(np.abs(even).max(axis=1, keepdims=True), np.finfo(float).tiny)
    squares, across = even**2, np.ones(len(columns))
    for _ in range(EQUILIBRATION_ROUNDS):
        down = 1 / np.maximum(squares @ across, NEGLIGIBLE)
        across = len(rows) / len(columns) / (down @ squares)
    even *= np.sqrt(down)[:, None] * np.sqrt(across)
    _, triangle, pivots = linalg.qr(even, mode="raw", pivoting=True, check_finite=False)
    heights = np.abs(triangle.diagonal())
    rank = np.count_nonzero(heights > heights[0] * RANK_TOLERANCE)
    kept = np.sort(pivots[:rank])
    return columns[kept], scales[columns[kept]] / np.sqrt(across[kept] / across.min())
