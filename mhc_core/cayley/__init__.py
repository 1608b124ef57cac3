"""Finite groups, their closed walks, and Algorithm 2: expanding Cayley graphs."""
