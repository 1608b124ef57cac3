"""Controls with the course's defaults. Labels are never cut short, and rows wrap in a narrow window."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

import ipywidgets as widgets
import traitlets

_FULL_LABEL = {"description_width": "initial"}


def row(children: Iterable[widgets.Widget]) -> widgets.HBox:
    return widgets.HBox(list(children), layout={"flex_flow": "row wrap", "align_items": "center"})


def slider(label: str, options: Iterable[Any], value: Any) -> widgets.SelectionSlider:
    """A slider over a few values. A short list lets the explorer cache every run."""
    layout = {"width": "280px", "max_width": "95%"}
    return widgets.SelectionSlider(
        description=label, options=list(options), value=value, style=_FULL_LABEL, layout=layout
    )


def menu(label: str, options: Iterable[Any], value: Any = None) -> widgets.Dropdown:
    """A drop-down list; the first option is chosen unless `value` says otherwise."""
    layout = {"width": "max-content", "max_width": "95%", "margin": "2px 16px 2px 2px"}
    dropdown = widgets.Dropdown(description=label, options=list(options), style=_FULL_LABEL, layout=layout)
    if value is not None:
        dropdown.value = value
    return dropdown


def switch(label: str, value: bool = False) -> widgets.Checkbox:
    return widgets.Checkbox(value, description=label, indent=False, layout={"width": "max-content"})


def button(label: str, action: Callable[[], object]) -> widgets.Button:
    made = widgets.Button(description=label, layout={"width": "auto", "min_width": "44px"})
    made.on_click(lambda _: action())
    return made


class Moves(widgets.HBox):
    """Buttons for building something by hand. `value` is the tuple of moves made, at most `limit` of them."""

    value = traitlets.Tuple()

    def __init__(self, moves: Mapping[str, Any], limit: int, opening: Sequence[Any] = ()) -> None:
        self.limit = limit
        self.move_buttons = [button(label, self._appender(move)) for label, move in moves.items()]
        self.undo = button("Undo", lambda: setattr(self, "value", self.value[:-1]))
        self.restart = button("Restart", lambda: setattr(self, "value", ()))
        super().__init__([*self.move_buttons, self.undo, self.restart], layout={"flex_flow": "row wrap"})
        self.value = tuple(opening)

    def _appender(self, move: Any) -> Callable[[], None]:
        return lambda: setattr(self, "value", (*self.value, move)[: self.limit])
