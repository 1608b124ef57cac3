"""What the explorers of the balancing game share: the three Bobs, and the panels that show a game."""

from collections.abc import Mapping

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from mhc_core import players
from mhc_core.classroom.style import METHODS
from mhc_core.game import Game, log_ceiling
from mhc_core.potential import Array

BOB_NAMES = {"random": "random signs", "norm-greedy": "norm-greedy", "cosh": "cosh rule"}


def three_bobs(theta: float) -> dict[str, players.Bob]:
    """Keyed as in `METHODS`."""
    return {
        "random": players.random_bob(rng=1),
        "norm-greedy": players.norm_greedy_bob(),
        "cosh": players.cosh_bob(theta),
    }


def round_axis(axes: Axes, rounds: int, unit: str = "round") -> None:
    axes.set(xlabel=unit, xlim=(0, rounds))
    axes.xaxis.set_major_locator(MaxNLocator(4, integer=True))


class Curves:
    """A curve for each method, from `start` at round 0 up to the current round."""

    def __init__(self, axes: Axes, values: Mapping[str, Array], start: float = 0) -> None:
        self.values = [np.r_[start, series] for series in values.values()]
        self.moving: list[Line2D] = [
            axes.plot(series, label=BOB_NAMES[method], **METHODS[method])[0]
            for method, series in zip(values, self.values, strict=True)
        ]
        round_axis(axes, len(self.values[0]) - 1)

    def update(self, number: int) -> None:
        for line, series in zip(self.moving, self.values, strict=True):
            line.set_data(np.arange(number + 1), series[: number + 1])


class Potentials(Curves):
    """Each Bob's ln Phi, beside the ceiling that is proven for the cosh Bob."""

    def __init__(self, axes: Axes, games: Mapping[str, Game]) -> None:
        game = next(iter(games.values()))
        ceiling = log_ceiling(game.spectra.shape[1], game.theta, np.arange(game.steps + 1))
        (line,) = axes.plot(ceiling, label="ceiling for the cosh rule", **METHODS["bound"])
        super().__init__(axes, {method: each.history.log_potential for method, each in games.items()}, ceiling[0])
        low, high = axes.get_ylim()
        axes.set(title="Potential", ylabel="ln Φ", ylim=(low, high + 0.18 * (high - low)))
        axes.legend(handles=[line], loc="upper left", handlelength=1.4, borderaxespad=0.1, fontsize=10)


class EigenvaluePaths:
    """Every eigenvalue of the running sum, round by round."""

    def __init__(self, axes: Axes, spectra: Array, method: str) -> None:
        self.paths = np.vstack([np.zeros(spectra.shape[1]), spectra]).T
        # One line with gaps in it draws much faster than a line for each eigenvalue.
        (self.line,) = axes.plot([], [], color=METHODS[method]["color"], linewidth=0.9)
        self.moving: list[Artist] = [self.line]
        round_axis(axes, len(spectra))

    def update(self, number: int) -> None:
        rounds = np.r_[np.arange(number + 1), np.nan]
        values = np.pad(self.paths[:, : number + 1], [(0, 0), (0, 1)], constant_values=np.nan)
        self.line.set_data(np.tile(rounds, len(values)), values.ravel())


def mirrored(values: Array) -> tuple[Array, Array]:
    """The points of a curve over rounds 0, 1, ... and of its mirror image, as one line with a gap."""
    rounds = np.arange(len(values))
    return np.r_[rounds, np.nan, rounds], np.r_[values, np.nan, -values]
