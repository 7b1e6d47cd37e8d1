"""What a student would do by hand, done to a simulated rig. The controls come from its `act_*` methods."""

import importlib
import inspect
import math
from collections.abc import Callable, Mapping
from functools import partial
from typing import NamedTuple

from PySide6.QtWidgets import QDoubleSpinBox, QFormLayout, QPushButton, QWidget

from rigkit.acquisition.reader import Acquisition
from rigkit.errors import InputError
from rigkit.experiments.operator import command
from rigkit.live.jobs import Jobs
from rigkit.live.labels import Label
from rigkit.live.layouts import column
from rigkit.live.widgets import button, number_box
from rigkit.protocol.board import Board
from rigkit.results.tables import label
from rigkit.sim import plants
from rigkit.sim.catalogue import rig_names
from rigkit.sim.plant import Plant


class _Field(NamedTuple):
    unit: str = ""
    in_si: float = 1.0
    decimals: int = 0
    first: float = 0.0


_LENGTH, _ANGLE = _Field("mm", 1e-3, 1), _Field("°", math.pi / 180)
# By the argument's name. Any other is a count, such as the number of a plane.
_FIELDS = {
    "mass": _Field("g", 1e-3, 2, 10.0),
    "load": _Field("N", 1.0, 1, 10.0),
    "unbalance": _Field("g·mm", 1e-6, 0, 500.0),
    **dict.fromkeys(("displacement", "radius", "position"), _LENGTH),
    **dict.fromkeys(("angle", "axis"), _ANGLE),
}


class HandPanel(QWidget):
    def __init__(self, acquisition: Acquisition, commands: Jobs, refused: Callable[[str], object]) -> None:
        super().__init__()
        self._acquisition, self._commands, self._refused = acquisition, commands, refused
        self.buttons: dict[str, QPushButton] = {}
        self.boxes: dict[str, dict[str, QDoubleSpinBox]] = {}
        layout = column()
        for verb, method in _actions(acquisition.board).items():
            form, self.boxes[verb] = QFormLayout(), {}
            form.setVerticalSpacing(3)
            for name, parameter in inspect.signature(method).parameters.items():
                if parameter.kind is parameter.KEYWORD_ONLY and parameter.default is not None:
                    field = _FIELDS.get(name, _Field())
                    first = (
                        field.first
                        if parameter.default is parameter.empty
                        else parameter.default / field.in_si
                    )
                    self.boxes[verb][name] = number_box(first, field.unit, -1e5, 1e5, field.decimals)
                    form.addRow(Label(label(name)), self.boxes[verb][name])
            self.buttons[verb] = button(
                label(verb), partial(self._act, verb), tip=inspect.getdoc(method) or ""
            )
            form.addRow(self.buttons[verb])
            layout.addLayout(form)
        self.setLayout(layout)

    def _act(self, verb: str) -> None:
        values = {
            name: box.value() * _FIELDS.get(name, _Field()).in_si for name, box in self.boxes[verb].items()
        }
        self._commands.submit(partial(self._acquisition.act, command(verb, **values)), failed=self._explain)

    def _explain(self, error: Exception) -> None:
        if isinstance(error, InputError):
            self._refused(
                "The rig will not take that. Let any shaft come to rest first, and check the values."
            )


def _actions(board: Board) -> Mapping[str, Callable[..., None]]:
    """A simulated board names its rig, so this also serves one that is reached through `rigkit sim`."""
    name = next((word for word in board.name.split() if word in rig_names()), None)
    if name is None or not board.simulated:
        return {}
    plant = importlib.import_module(f"{plants.__name__}.{name}").PLANT
    verbs = [each for each in dir(plant) if each.startswith("act_") and not hasattr(Plant, each)]
    return {verb.removeprefix("act_"): getattr(plant, verb) for verb in verbs}
