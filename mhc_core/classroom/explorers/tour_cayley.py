"""A first sight of Algorithm 2: a network that mixes well, grown a few links at a time."""

from matplotlib.figure import Figure

from mhc_core.cayley import groups
from mhc_core.cayley.expander import Expander, cayley_expander
from mhc_core.classroom import controls
from mhc_core.classroom.explorers.cayley_panels import ClosingSpectrum, GrowingGraph, figures
from mhc_core.classroom.frame import Explorer, Scene
from mhc_core.classroom.panels import PotentialPanel, moving
from mhc_core.results import OnStep

GROUPS = {
    "the 60 rotations of a football": lambda: groups.alternating(5),
    "the 24 orders of four cards": lambda: groups.symmetric(4),
    "the 60 minutes of a clock": lambda: groups.cyclic(60),
    "the 64 settings of six switches": lambda: groups.hypercube(6),
}


def growing_expander() -> Explorer:
    """Each step gives every point two more links, until all the eigenvalues lie in the target band."""

    def compute(on_step: OnStep, group: str, eps: float) -> tuple[Expander, float]:
        return cayley_expander(GROUPS[group](), eps, on_step=on_step), eps

    def draw(figure: Figure, computed: tuple[Expander, float]) -> Scene:
        run, eps = computed
        left, middle, right = figure.subplots(1, 3, width_ratios=[1.3, 1.1, 1])
        panels = GrowingGraph(left, run), ClosingSpectrum(middle, run, eps), PotentialPanel(right, run.history)

        def update(step: int) -> str:
            for panel in panels:
                panel.update(step)
            verdict = f"All lie within the target of {eps}: done." if step == run.steps else f"The target is {eps}."
            return (
                f"Step {step}: each of the {run.group.order} points has {2 * step} links. "
                f"The eigenvalue furthest from 0 has size {figures(run.history.error[step - 1])}. {verdict}"
            )

        return Scene(update, moving(*panels), stops=range(1, run.steps + 1))

    return Explorer(
        "A graph on a circle gains edges, its eigenvalues close in on zero, and the potential stays under its ceiling.",
        compute,
        draw,
        parameters={
            "group": controls.menu("points", GROUPS),
            "eps": controls.slider("target ε", [0.2, 0.3, 0.4, 0.5, 0.6], 0.3),
        },
    )
