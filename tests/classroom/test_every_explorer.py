"""nbval never moves a slider, so this drives every explorer through the ends of each control."""

import ipywidgets as widgets
import pytest

from mhc_core.classroom.controls import Moves
from tests.course import EXPLORER_MODULES, explorer_makers


def ends(control):
    if isinstance(control, Moves):
        for button in [control.restart, control.move_buttons[0], control.move_buttons[-1], control.undo]:
            button.click()
            yield
    elif isinstance(control, widgets.Checkbox):
        control.value = not control.value
        yield
    elif hasattr(control, "options"):
        for index in (0, len(control.options) - 1):
            control.index = index
            yield
    else:
        # A control of a lesson's own lists the values to try in `ends`.
        for value in getattr(control, "ends", None) or (control.min, control.max):
            control.value = value
            yield


def pictures_at_the_ends(explorer, control):
    pictures = {explorer.image.value}
    for _ in ends(control):
        if explorer.error is not None:
            raise explorer.error
        assert explorer.caption and "nan" not in explorer.caption.replace(",", " ").split()
        pictures.add(explorer.image.value)
    return pictures


@pytest.mark.parametrize("module", EXPLORER_MODULES)
def test_every_control_changes_the_picture(module):
    for make in explorer_makers(module):
        explorer = make()
        explorer.refresh()
        if explorer.error is not None:
            raise explorer.error
        sliders = {} if explorer.slider is None else {"the slider": explorer.slider}
        controls = explorer.parameters | explorer.live | sliders
        assert controls, make.__name__
        for name, control in controls.items():
            opening = control.value
            assert len(pictures_at_the_ends(explorer, control)) > 1, f"{make.__name__}: {name}"
            control.value = opening
