"""Explorers for lesson 01: the vector game."""

from collections.abc import Callable
from typing import NamedTuple

import ipywidgets as widgets
import numpy as np
from matplotlib import pyplot as plt
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from mhc_core import players
from mhc_core.classroom import controls
from mhc_core.classroom.explorers.game_panels import BOB_NAMES, Curves, Potentials, three_bobs
from mhc_core.classroom.frame import Explorer, Scene
from mhc_core.classroom.panels import moving, spaced
from mhc_core.classroom.style import BLACK, BLUE, GREEN, GREY, METHODS, PALE, RED, SKY, show
from mhc_core.game import Game, log_ceiling, play
from mhc_core.potential import Array, log_potential
from mhc_core.results import OnStep

ALICES: dict[str, Callable[[int, float], players.Alice]] = {
    "leapfrog": lambda n, theta: players.leapfrog_alice(n),
    "gradient": players.gradient_alice,
    "random vectors": lambda n, theta: players.random_vector_alice(n, rng=0),
    "Hadamard": lambda n, theta: players.hadamard_alice(n),
}
HAND_ROUNDS = 20
# A student can lose 20, but a chart that tall would hide the differences that matter.
CHART_LIMIT = 9


def coordinates_wandering() -> None:
    """The opening picture: the same vectors, signed by a coin and by the cosh rule."""
    n, rounds = 16, 400
    bobs = three_bobs(players.best_theta(n, rounds))
    _, panels = plt.subplots(1, 2, sharey=True, figsize=(8.5, 3.2))
    for axes, method in zip(panels, ("random", "cosh"), strict=True):
        game = play(players.random_vector_alice(n, rng=0), bobs[method], rounds)
        axes.plot(np.arange(1, rounds + 1), game.spectra, color=METHODS[method]["color"], linewidth=0.7)
        axes.set(title=f"{BOB_NAMES[method].capitalize()}: ends within {game.error:.0f} of zero", xlabel="round")
    panels[0].set_ylabel("coordinates of the sum")
    show("Sixteen coordinates drift apart under random signs, and stay in a narrow band under the cosh rule.")


class _Match(NamedTuple):
    alice: str
    n: int
    theta: float
    games: dict[str, Game]


def _match(alice: str, n: int, rounds: int, on_step: OnStep) -> _Match:
    theta = players.best_theta(n, rounds)
    bobs = three_bobs(theta)
    games = {method: play(ALICES[alice](n, theta), bob, rounds, on_step=on_step) for method, bob in bobs.items()}
    return _Match(alice, n, theta, games)


def _replay(match: _Match, signs: tuple[int, ...]) -> tuple[Array, Array]:
    """The student's sums after rounds 0, 1, ..., and the vector that Alice sends next."""
    waiting, moves = iter(signs), []

    def student(total: Array, move: Array) -> int:
        moves.append(move)
        return next(waiting, 1)

    game = play(ALICES[match.alice](match.n, match.theta), student, len(signs) + 1)
    return np.vstack([np.zeros(match.n), game.spectra[:-1]]), moves[-1]


class _Board:
    """The sum as bars, and where each sign would take it."""

    def __init__(self, axes: Axes, n: int) -> None:
        self.places = np.arange(1, n + 1)
        self.bars = axes.bar(self.places, np.zeros(n), width=0.6, color=PALE, edgecolor=GREY)
        look = {"linestyle": "", "markersize": 10, "markeredgewidth": 0, "clip_on": False}
        (self.plus,) = axes.plot([], [], marker="P", color=GREEN, label="after +", **look)
        (self.minus,) = axes.plot([], [], marker=[(-3, -1), (3, -1), (3, 1), (-3, 1)], color=BLACK, **look)
        self.minus.set_label("after −")
        self.moving = [*self.bars, self.plus, self.minus]
        axes.axhline(0, color=GREY, linewidth=0.8)
        axes.set(title="Your sum", xlabel="coordinate", xticks=self.places, xlim=(0.4, n + 0.6))
        axes.set_ylim(-CHART_LIMIT, CHART_LIMIT)
        axes.yaxis.set_major_locator(MaxNLocator(6, integer=True))
        axes.legend(loc="lower center", ncols=2, handletextpad=0, columnspacing=0.6, borderaxespad=0.1)

    def update(self, total: Array, outcomes: Array, playing: bool) -> None:
        for bar, height in zip(self.bars, total, strict=True):
            bar.set_height(height)
        for marks, outcome in zip((self.plus, self.minus), outcomes, strict=True):
            marks.set_data(self.places, outcome.clip(-CHART_LIMIT, CHART_LIMIT))
            marks.set_visible(playing)


def _written(vector: Array) -> str:
    return "(" + ", ".join(f"{entry:g}" for entry in vector.round(2) + 0).replace("-", "−") + ")"


def _advice(after: Array) -> str:
    plus, minus = after
    verdict = "It is a tie." if abs(plus - minus) < 1e-9 else f"The cosh rule says {'+' if plus < minus else '−'}."
    return f"Hint: + leaves ln Φ = {plus:.4f} and − leaves ln Φ = {minus:.4f}. {verdict}"


def _draw_hand_game(figure: Figure, match: _Match) -> Scene:
    left, middle, right = figure.subplots(1, 3)
    board = _Board(left, match.n)
    scores = Curves(middle, {method: game.history.error for method, game in match.games.items()})
    potential = Potentials(right, {"cosh": match.games["cosh"]})
    (your_score,), (your_potential,) = (axes.plot([], [], label="you", **METHODS["you"]) for axes in (middle, right))
    hints = [right.plot([], [])[0] for _ in players.SIGNS]
    for hint_mark, mark in zip(hints, (board.plus, board.minus), strict=True):
        hint_mark.set(marker=mark.get_marker(), color=mark.get_color(), markersize=10, markeredgewidth=0)
    middle.set(title="Score (low is good)", ylim=(0, 1.4 * CHART_LIMIT))
    middle.legend(loc="upper left", fontsize=10, borderaxespad=0.1, labelspacing=0.2, framealpha=0)

    def update(signs: tuple[int, ...], hint: bool) -> str:
        sums, move = _replay(match, signs)
        played, total = len(signs), sums[-1]
        playing = played < HAND_ROUNDS
        outcomes = players.spectra_after(total, move)
        after = log_potential(match.theta * outcomes)
        board.update(total, outcomes, playing)
        scores.update(played)
        potential.update(played)
        your_score.set_data(np.arange(played + 1), np.abs(sums).max(axis=1))
        your_potential.set_data(np.arange(played + 1), log_potential(match.theta * sums))
        for mark, value in zip(hints, after, strict=True):
            mark.set(data=([played + 1], [value]), visible=hint and playing)
        rivals = ", ".join(
            f"{BOB_NAMES[method]} {series[played]:.2f}"
            for method, series in zip(match.games, scores.values, strict=True)
        )
        standing = f"Scores: you {np.abs(total).max():.2f}, {rivals}."
        if not playing:
            return f"Game over, with the sum at {_written(total)}. Press Restart to play again.\n{standing}"
        turn = f"Round {played + 1} of {HAND_ROUNDS}. Your sum is {_written(total)}. Alice sends {_written(move)}."
        return "\n".join([turn, standing, *([_advice(after)] if hint else [])])

    return Scene(update, moving(board, scores, potential, your_score, your_potential, hints))


def play_bob(alice: str = "leapfrog", hint: bool = False) -> Explorer:
    """The reader signs Alice's vectors, beside three Bobs who each play their own game against her."""

    def compute(on_step: OnStep, alice: str) -> _Match:
        return _match(alice, {"leapfrog": 2, "Hadamard": 8}.get(alice, 4), HAND_ROUNDS, on_step)

    opponent = controls.menu("Alice", ALICES, alice)
    signs = controls.Moves({"+ add": 1, "− subtract": -1}, HAND_ROUNDS, opening=(1, 1, 1))
    opponent.observe(lambda _: signs.restart.click(), "value")
    hint_button = widgets.ToggleButton(hint, description="Hint", layout={"width": "auto"})
    hint_button.ends = (True, False)
    return Explorer(
        "Your running sum, your score beside those of three other Bobs, and your potential.",
        compute,
        _draw_hand_game,
        parameters={"alice": opponent},
        live={"signs": signs, "hint": hint_button},
        slider=None,
    )


def soft_maximum() -> Explorer:
    """How theta shares the potential among the coordinates of one vector."""
    thetas = [0.02, 0.03, 0.05, 0.07, 0.1, 0.15, 0.2, 0.3, 0.5, 0.7, 1, 1.5, 2, 3, 5, 7, 10]

    def draw(figure: Figure, vector: Array) -> Scene:
        left, right = figure.subplots(1, 2)
        n, norm = len(vector), np.abs(vector).max()
        bars = left.bar(range(n), np.zeros(n), color=BLUE, tick_label=[_written(v)[1:-1] for v in vector[:, None]])
        left.set(title="Who holds the potential", xlabel="value of the coordinate", ylabel="share of Φ", ylim=(0, 1))
        grid = np.geomspace(thetas[0], thetas[-1], 100)
        right.semilogx(grid, norm + np.log(2 * n) / grid, label="norm + ln(2n)/θ", **METHODS["bound"])
        right.plot(grid, log_potential(np.outer(grid, vector)) / grid, label="(ln Φ)/θ", **METHODS["cosh"])
        right.axhline(norm, color=GREY, linewidth=1.5, label="norm", zorder=0)
        right.set(title="A soft maximum", xlabel="step size θ", ylim=(0, 40), xlim=(0.017, 12))
        right.set_xticks([0.1, 1, 10], ["0.1", "1", "10"])
        right.legend()
        (dot,) = right.plot([], [], "o", color=BLUE, markersize=9, clip_on=False)

        def update(theta: float) -> str:
            whole = log_potential(theta * vector)
            shares = np.exp(log_potential(theta * vector[:, None]) - whole)
            for bar, share in zip(bars, shares, strict=True):
                bar.set_height(share)
            dot.set_data([theta], [min(whole / theta, 40)])
            return (
                f"θ = {theta:g}: the largest coordinate holds {shares.max():.0%} of the potential. "
                f"The soft maximum is {whole / theta:.2f}; the true maximum is {norm:g}."
            )

        return Scene(update, moving(list(bars), dot), stops=thetas, opening=0.5)

    return Explorer(
        "Each coordinate's share of the potential, and the soft maximum between its two bounds.",
        lambda on_step: np.array([1.0, -3, 6, 0, -5.5, 2, 4, -1]),
        draw,
        slider="step size θ",
    )


def choose_theta() -> Explorer:
    """The cosh Bob at many step sizes, against the two Alices who punish the two extremes."""
    n, rounds = 16, 200
    best = players.best_theta(n, rounds)
    thetas = [0.005, 0.02, 0.05, 0.1, round(best, 3), 0.5, 1, 2, 3, 8]
    looks = {"gradient": {"color": BLUE}, "leapfrog": {"color": SKY, "linestyle": (0, (4, 1))}}

    def compute(on_step: OnStep) -> dict[str, list[Game]]:
        return {
            alice: [play(ALICES[alice](n, theta), players.cosh_bob(theta), rounds) for theta in thetas]
            for alice in looks
        }

    def draw(figure: Figure, games: dict[str, list[Game]]) -> Scene:
        left, middle, right = figure.subplots(1, 3)
        numbers, grid = np.arange(1, rounds + 1), np.geomspace(thetas[0], thetas[-1], 100)
        left.semilogx(grid, log_ceiling(n, grid, rounds) / grid, label="guarantee", **METHODS["bound"])
        for alice, look in looks.items():
            left.plot(thetas, [game.error for game in games[alice]], marker="o", markersize=4, **look)
        marker = left.axvline(best, color=BLACK, linewidth=1)
        left.set(title="Final score", xlabel="step size θ", ylim=(0, 90))
        left.set_xticks([0.01, 0.1, 1], ["0.01", "0.1", "1"])
        left.text(best, 72, "guarantee", color=RED, ha="center", fontsize=10)
        scores = [middle.plot([], [], label=f"{alice} Alice", **look)[0] for alice, look in looks.items()]
        middle.set(title="Score at this θ", xlabel="round", xlim=(0, rounds), ylim=(0, 90))
        middle.legend(loc="upper left", borderaxespad=0.1)
        potentials = [right.plot([], [], **look)[0] for look in looks.values()]
        right.axhline(1, label="ceiling", **METHODS["bound"])
        right.set(title="Potential", xlabel="round", ylabel="ln Φ / ceiling", xlim=(0, rounds), ylim=(0, 1.25))
        right.legend(loc="upper left", borderaxespad=0.1)

        def update(theta: float) -> str:
            gradient, leapfrog = pair = [games[alice][thetas.index(theta)] for alice in looks]
            marker.set_xdata([theta, theta])
            for game, score, potential in zip(pair, scores, potentials, strict=True):
                score.set_data(numbers, game.history.error)
                potential.set_data(numbers, game.history.log_potential / game.history.log_ceiling)
            return (
                f"θ = {theta:g}: Bob loses {gradient.error:.2f} to the gradient Alice and {leapfrog.error:.2f} to the "
                f"leapfrog Alice. He is guaranteed to lose at most {gradient.bound:.1f} to anyone."
            )

        return Scene(update, moving(marker, scores, potentials), stops=thetas, opening=round(best, 3))

    return Explorer(
        "The cosh Bob's final score at each step size, one game against each of two Alices, and their potentials.",
        compute,
        draw,
        slider="step size θ",
    )


def three_bobs_race() -> Explorer:
    """A long game of each Bob against one Alice."""
    rounds = 400

    def compute(on_step: OnStep, alice: str, n: int) -> _Match:
        return _match(alice, n, rounds, on_step)

    def draw(figure: Figure, match: _Match) -> Scene:
        left, right = figure.subplots(1, 2)
        cosh = match.games["cosh"]
        limit = log_ceiling(match.n, match.theta, np.arange(rounds + 1)) / match.theta
        left.plot(limit, label="ceiling / θ", **METHODS["bound"])
        scores = Curves(left, {method: game.history.error for method, game in match.games.items()})
        left.set(title="Score", ylabel="norm of the sum", ylim=(0, 1.3 * left.get_ylim()[1]))
        left.legend(loc="upper left", ncols=2, fontsize=10, borderaxespad=0.1, columnspacing=1)
        potentials = Potentials(right, match.games)

        def update(number: int) -> str:
            scores.update(number)
            potentials.update(number)
            losses = (f"{BOB_NAMES[name]} {game.history.error[number - 1]:.2f}" for name, game in match.games.items())
            return f"Round {number}: {', '.join(losses)}. The cosh Bob will finish within {cosh.bound:.1f}."

        return Scene(update, moving(scores, potentials), stops=spaced(rounds, most=100))

    return Explorer(
        "The scores and the potentials of three Bobs over 400 rounds.",
        compute,
        draw,
        parameters={"alice": controls.menu("Alice", ALICES), "n": controls.slider("dimension n", [2, 4, 16, 64], 16)},
        slider="round",
    )
