"""The kinds of figure."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal, TypeAlias

if TYPE_CHECKING:
    from rigkit.arrays import Floats

Numbers: TypeAlias = "Sequence[float] | Floats"


@dataclass(frozen=True, eq=False)
class Series:
    """One curve or set of points. A NaN breaks a line, and an empty label keeps it out of the legend.

    `trace` is a thin line for sampled data; `arrows` joins the points head to tail. Series with the
    same `colour`, an index into the palette, belong together. `y_u` is a standard uncertainty.
    """

    label: str
    x: Numbers
    y: Numbers
    style: Literal["line", "trace", "dashed", "points", "arrows"] = "line"
    colour: int | None = None
    y_u: "Numbers | None" = None


@dataclass(frozen=True, eq=False)
class Plot:
    """Series on x and y axes, whose labels include the unit. `notes` are (x, y, text)."""

    title: str
    x_label: str
    y_label: str
    series: Sequence[Series]
    log_x: bool = False
    log_y: bool = False
    equal_axes: bool = False
    notes: Sequence[tuple[float, float, str]] = ()


@dataclass(frozen=True)
class Vector:
    """A size at an angle in degrees."""

    label: str
    size: float
    angle: float


@dataclass(frozen=True)
class Polar:
    """Vectors from the origin, with 0° at the top and angles running clockwise as `angle_label` says."""

    title: str
    unit: str
    vectors: Sequence[Vector]
    angle_label: str = "phase lag from the tacho edge"


@dataclass(frozen=True)
class RotorPlane:
    """A rotor's face with the zero mark at the top, and masses on it whose size is in grams.

    `rotation` and `scale` are the senses, as seen in the drawing, in which the rotor turns and in
    which its angles increase.
    """

    title: str
    masses: Sequence[Vector]
    rotation: Literal["clockwise", "anticlockwise"] = "anticlockwise"
    scale: Literal["clockwise", "anticlockwise"] = "clockwise"
    holes: int = 0


Figure: TypeAlias = Plot | Polar | RotorPlane

# Okabe and Ito's colours, which people with any common colour blindness can tell apart.
PALETTE = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#666666")
