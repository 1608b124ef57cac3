"""Element-wise sparsification: Theorem 8, and the SDD decomposition with Theorems 9 and 10."""
