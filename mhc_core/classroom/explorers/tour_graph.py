"""A first sight of graph sparsification."""

from mhc_core.classroom import controls
from mhc_core.classroom.explorers.spectral_panels import Drawing, les_miserables, sparsifier_scene
from mhc_core.classroom.frame import Explorer
from mhc_core.results import OnStep
from mhc_core.spectral.graphs import SparseGraph, sparsify_graph


def graph_sparsifier() -> Explorer:
    """The cosh rule rebuilds the network of Les Misérables from fewer edges, one edge a step."""

    def compute(on_step: OnStep, eps: float) -> tuple[Drawing, float, SparseGraph]:
        return les_miserables(), eps, sparsify_graph(les_miserables().graph, eps, on_step=on_step)

    return Explorer(
        "The edges kept from the network of Les Misérables, the spectrum against its band, and the potential.",
        compute,
        sparsifier_scene,
        parameters={"eps": controls.slider("allowed error ε", [0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9], 0.7)},
        size=(10, 3.9),
    )
