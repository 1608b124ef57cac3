"""Explorers for lesson 00: a first sight of each of the four applications."""

from mhc_core.classroom.explorers.tour_cayley import growing_expander
from mhc_core.classroom.explorers.tour_game import balancing_game
from mhc_core.classroom.explorers.tour_graph import graph_sparsifier
from mhc_core.classroom.explorers.tour_sdd import sdd_thinning

__all__ = ["balancing_game", "graph_sparsifier", "growing_expander", "sdd_thinning"]
