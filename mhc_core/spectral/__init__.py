"""Sparsifying sums of rank-one matrices: rows of a matrix, and edges of a graph (Theorems 6 and 7)."""
