"""The operator norm, by which every element-wise result is judged."""

import numpy as np
from scipy import linalg, sparse

# Up to this many entries a dense SVD is quicker than Lanczos iteration.
DENSE_ENTRIES = 40_000
# A fixed cap keeps the time linear in the non-zeros. It binds only where the top singular values crowd
# together, as on a very long path, and the norm is then low by about one part in 10^5.
LANCZOS_STEPS = 300


def operator_norm(matrix: sparse.csr_array) -> float:
    """The largest singular value, the same on every call. A large matrix is never made dense.

    >>> round(operator_norm(sparse.csr_array([[3e200, 4e200]])) / 1e200, 9)
    5.0
    """
    peak = float(np.abs(matrix.data).max(initial=0))
    if peak == 0:
        return 0.0
    if matrix.shape[0] * matrix.shape[1] <= DENSE_ENTRIES:
        return peak * float(np.linalg.norm(matrix.toarray() / peak, 2))
    return peak * _lanczos(matrix / peak)


def _lanczos(matrix: sparse.csr_array) -> float:
    """The root of the top eigenvalue of M^T M. SciPy's `svds` would wait, without limit, for a vector as well."""
    vector = np.random.default_rng(0).standard_normal(matrix.shape[1])
    vector /= np.linalg.norm(vector)
    if max(matrix.nnz, *matrix.shape) < 2**31:  # The products are limited by memory traffic, which short indices cut.
        matrix.indices, matrix.indptr = matrix.indices.astype(np.int32), matrix.indptr.astype(np.int32)
    previous, transpose = np.zeros_like(vector), matrix.T
    alphas, betas, top = [], [0.0], 0.0
    for step in range(1, LANCZOS_STEPS + 1):
        image = transpose @ (matrix @ vector) - betas[-1] * previous
        alphas.append(vector @ image)
        image -= alphas[-1] * vector
        betas.append(float(np.linalg.norm(image)))
        exhausted = betas[-1] <= 1e-13 * max(alphas)
        if exhausted or step % 10 == 0:
            before, top = top, linalg.eigvalsh_tridiagonal(alphas, betas[1:-1])[-1]
            if exhausted or top - before <= 1e-13 * top:
                break
        previous, vector = vector, image / betas[-1]
    return float(np.sqrt(top))
