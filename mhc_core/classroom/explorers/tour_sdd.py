"""A first sight of element-wise sparsification."""

import numpy as np
from matplotlib.figure import Figure

from mhc_core.classroom import controls
from mhc_core.classroom.explorers.entrywise_panels import error_panel, sdd_panel
from mhc_core.classroom.frame import Explorer, Scene
from mhc_core.classroom.panels import PotentialPanel, moving, spaced
from mhc_core.entrywise.columns import Columns
from mhc_core.entrywise.sdd import sdd_decompose, sparsify_sdd
from mhc_core.inputs.samples import kernel_laplacian
from mhc_core.results import History, OnStep


def sdd_thinning() -> Explorer:
    """A dense SDD matrix beside the sparse one that the cosh rule builds for it."""
    matrix = kernel_laplacian(50, width=0.4)
    parts = sdd_decompose(matrix)
    columns = Columns(parts.factor, parts.theta)

    def compute(on_step: OnStep, eps: float) -> tuple[float, History]:
        return eps, sparsify_sdd(matrix, eps, on_step=on_step).history

    def draw(figure: Figure, run: tuple[float, History]) -> Scene:
        eps, history = run
        axes = figure.subplot_mosaic([["A", "thin", "error"], ["A", "thin", "potential"]])
        sdd_panel(axes["A"], matrix, f"A: {matrix.size:,} non-zeros")
        thin = sdd_panel(axes["thin"], matrix, "Its stand-in Ã (white is zero)")
        error, potential = error_panel(axes["error"], history.error, eps), PotentialPanel(axes["potential"], history)

        def update(step: int) -> str:
            sparse = parts.assemble(columns.mean_of(history.choice[:step])).toarray()
            thin.update(sparse)
            error.update(step)
            potential.update(step)
            kept, stopped = np.count_nonzero(sparse), step == len(history)
            return (
                f"After step {step}, Ã has {kept} non-zeros, {kept / matrix.size:.1%} of A's, and its relative error "
                f"is {history.error[step - 1]:.2f}. "
                + (f"That meets the target {eps}, so the run stops." if stopped else f"The target is {eps}.")
                + " Each step keeps one mirrored pair of entries, enlarged to stand in for those left out."
            )

        return Scene(update, moving(thin, error, potential), stops=spaced(len(history)))

    return Explorer(
        "A dense matrix, its sparse stand-in, the error falling to its target, and the potential under its ceiling.",
        compute,
        draw,
        parameters={"eps": controls.slider("target error ε", [0.3, 0.4, 0.5, 0.6, 0.8], 0.5)},
        size=(10, 3.8),
    )
