"""The matrix hyperbolic cosine algorithm and its applications (A. Zouzias, arXiv:1103.2793)."""

from importlib import import_module
from typing import Any

__version__ = "0.1.0"

_HOMES = {
    "hyperbolic_cosine": "greedy",
    "balance": "game",
    "play": "game",
    "cayley_expander": "cayley.expander",
    "sparsify_vectors": "spectral.vectors",
    "two_stage": "spectral.vectors",
    "sparsify_graph": "spectral.graphs",
    "sparsify_entries": "entrywise.entries",
    "sdd_decompose": "entrywise.sdd",
    "sparsify_sdd": "entrywise.sdd",
    "read_matrix": "inputs.matrices",
    "read_graph": "inputs.graphs",
    "read_group": "inputs.groups",
}


def __getattr__(name: str) -> Any:
    if name == "groups":
        return import_module("mhc_core.cayley.groups")
    if name not in _HOMES:
        raise AttributeError(name)
    return getattr(import_module(f"mhc_core.{_HOMES[name]}"), name)
