"""A first sight of the matrix balancing game."""

import numpy as np
from matplotlib.figure import Figure

from mhc_core import players
from mhc_core.classroom import controls
from mhc_core.classroom.explorers.game_panels import BOB_NAMES, EigenvaluePaths, Potentials, three_bobs
from mhc_core.classroom.frame import Explorer, Scene
from mhc_core.classroom.panels import moving, spaced
from mhc_core.game import Game, play
from mhc_core.results import OnStep


def balancing_game() -> Explorer:
    """The same random matrices, signed by a coin and by the cosh rule."""

    def compute(on_step: OnStep, n: int, rounds: int) -> dict[str, Game]:
        bobs = three_bobs(players.best_theta(n, rounds))
        return {
            method: play(players.random_matrix_alice(n, rng=0), bobs[method], rounds, on_step=on_step)
            for method in ("random", "cosh")
        }

    def draw(figure: Figure, games: dict[str, Game]) -> Scene:
        left, middle, right = figure.subplots(1, 3)
        reach = 1.08 * max(np.abs(game.spectra).max() for game in games.values())
        panels = []
        for axes, (method, game) in zip((left, middle), games.items(), strict=True):
            panels.append(EigenvaluePaths(axes, game.spectra, method))
            axes.set(title=BOB_NAMES[method].capitalize(), ylim=(-reach, reach))
        left.set_ylabel("eigenvalues of the sum")
        potentials = Potentials(right, games, name_curves=True)

        def update(number: int) -> str:
            for panel in panels:
                panel.update(number)
            potentials.update(number)
            coin, cosh = (game.history.error[number - 1] for game in games.values())
            verb = "added" if games["cosh"].signs[number - 1] > 0 else "subtracted"
            return (
                f"Round {number}: the cosh rule {verb} the new matrix. The eigenvalue furthest from zero is "
                f"{cosh:.2f} away; with random signs on the same matrices it is {coin:.2f} away."
            )

        return Scene(update, moving(*panels, potentials), stops=spaced(games["cosh"].steps, most=100))

    return Explorer(
        "Eigenvalues of a signed sum of matrices under random signs and under the cosh rule, and both potentials.",
        compute,
        draw,
        parameters={
            "n": controls.slider("matrix size n", [2, 4, 6, 8, 12], 6),
            "rounds": controls.slider("rounds", [50, 100, 200, 400], 400),
        },
        slider="round",
    )
