"""The operator norm, by which every element-wise result is judged."""

from collections.abc import Callable

import numpy as np
from scipy import linalg, sparse

from mhc_core.potential import Array

# Up to this many entries a dense SVD is quicker than Lanczos iteration.
DENSE_ENTRIES = 40_000
# A fixed cap keeps the time linear in the non-zeros. It binds only where the top singular values crowd
# together, as on a very long path, and the norm is then low by about one part in 10^5.
LANCZOS_STEPS = 400


def operator_norm(matrix: sparse.csr_array, symmetric: bool = False) -> float:
    """The largest singular value, the same on every call. A large matrix is never made dense.

    Saying that it is `symmetric` halves the work of each Lanczos step.

    >>> round(operator_norm(sparse.csr_array([[3e200, 4e200]])) / 1e200, 9)
    5.0
    """
    peak = float(np.abs(matrix.data).max(initial=0))
    if peak == 0:
        return 0.0
    if matrix.shape[0] * matrix.shape[1] <= DENSE_ENTRIES:
        return peak * float(np.linalg.norm(matrix.toarray() / peak, 2))
    unit = matrix / peak
    if max(unit.nnz, *unit.shape) < 2**31:  # The products are limited by memory traffic, which short indices cut.
        unit.indices, unit.indptr = unit.indices.astype(np.int32), unit.indptr.astype(np.int32)
    if symmetric:
        return peak * _lanczos(unit.dot, unit.shape[1])
    return peak * _lanczos(lambda vector: unit.T @ (unit @ vector), unit.shape[1]) ** 0.5


def _lanczos(multiply: Callable[[Array], Array], n: int) -> float:
    """The norm of a symmetric operator. SciPy's `eigsh` would wait, without limit, for an eigenvector as well."""
    vector = np.random.default_rng(0).standard_normal(n)
    vector /= np.linalg.norm(vector)
    previous, alphas, betas, ends = np.zeros(n), [], [0.0], np.zeros(2)
    for step in range(1, LANCZOS_STEPS + 1):
        image = multiply(vector) - betas[-1] * previous
        alphas.append(vector @ image)
        image -= alphas[-1] * vector
        betas.append(float(np.linalg.norm(image)))
        exhausted = betas[-1] <= 1e-13 * (max(betas) + abs(alphas[0]))
        if exhausted or step % 5 == 0:
            before, ends = ends, np.abs(linalg.eigvalsh_tridiagonal(alphas, betas[1:-1])[[0, -1]])
            # The smaller end matters only if, at its present pace, it could still overtake the larger.
            if exhausted or (ends + LANCZOS_STEPS * np.abs(ends - before)).max() <= ends.max() * (1 + 1e-9):
                break
        previous, vector = vector, image / betas[-1]
    return float(ends.max())
