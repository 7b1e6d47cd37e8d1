"""The three types of dynamometer: each one's table in the rig file, and its sums.

`torque` gives the input torque from the net reading, and `from_output` gives it from the output
torque. A solver is asked for the torque of a unit reading, since noise may make a light one negative.
"""

from typing import Annotated, Any, ClassVar, Self

from pydantic import Field, model_validator

from rigkit import units
from rigkit.results import Working
from rigkit.theory.dynamometers import belt_dynamometer, epicyclic_dynamometer, torsion_dynamometer
from rigkit.tomlfile import Length, Load, Section, Share, quantity
from rigkit.uncertainty import Measured, propagate

Thickness = Annotated[Measured, quantity(units.LENGTH, "not negative")]
Sum = tuple[Measured, list[Working]]
_NONE = Measured(0.0)
# Small enough a twist to be elastic in any shaft.
_TEST_TWIST = 1e-6


class Belt(Section):
    """Tatham's. `idler_drag` is the tension that the belt loses over each idler."""

    ROLE: ClassVar[str] = "lever"
    FRICTION: ClassVar[str] = "idler_drag"
    SLIPS: ClassVar[bool] = True

    pulley_diameter: Length
    driven_diameter: Length
    belt_thickness: Thickness = Field(default="0 m")  # type: ignore[assignment]
    idler_offset: Length
    arm_length: Length
    idler_drag: Load | None = None

    @property
    def ratio(self) -> Measured:
        """Input speed over output speed, without creep."""
        ratio: Measured = propagate(
            lambda d1, d2, t: (d2 + t) / (d1 + t),
            self.pulley_diameter,
            self.driven_diameter,
            self.belt_thickness,
        )
        return ratio

    def torque(self, load: Measured) -> Sum:
        sizes = {
            name: getattr(self, name)
            for name in ("pulley_diameter", "belt_thickness", "idler_offset", "arm_length")
        }
        torque = load.times(_per_newton(belt_dynamometer, sizes))
        d, t, a, arm = (size.value for size in sizes.values())
        numbers = f"{load.value:.4g} × {arm:g} / (2 × {a:g}) × ({d:g} + {t:g}) / 2 = {torque.value:.4g} N·m"
        lines = [Working("torque from the lever", "T = (W − W₀) l/(2a) × (D + t)/2", numbers)]
        if self.idler_drag:
            # The strands to the driven pulley have lost the drag, and have its share of the leverage.
            unseen = propagate(lambda drag, n: drag * n / (1 + n), self._drag, self.ratio)
            before, torque = torque, torque.minus(unseen.times(-1.0))
            n = self.ratio.value
            numbers = (
                f"{before.value:.4g} + {self.idler_drag.value:g} × {d + t:g} × {n:.4g} / {1 + n:.4g} "
                f"= {torque.value:.4g} N·m"
            )
            lines.append(Working("with the idlers' drag", "T + f (D + t) n/(1 + n)", numbers))
        return torque, lines

    def from_output(self, output: Measured) -> Sum:
        torque = propagate(lambda out, n, drag: out / n + drag, output, self.ratio, self._drag)
        numbers = (
            f"{output.value:.4g} / {self.ratio.value:.4g} + {self._drag.value:.3g} = {torque.value:.4g} N·m"
        )
        return torque, [Working("torque from the brake", "T = Tb/n + f (D + t)", numbers)]

    @property
    def _drag(self) -> Measured:
        """The torque that both idlers take from the driving pulley."""
        return (self.idler_drag or _NONE).times(self.pulley_diameter.minus(self.belt_thickness.times(-1.0)))


class Epicyclic(Section):
    """The motor drives the sun, and the ring the brake. The teeth take `mesh_loss` of the power."""

    ROLE: ClassVar[str] = "lever"
    FRICTION: ClassVar[str] = "mesh_loss"
    SLIPS: ClassVar[bool] = False

    sun_diameter: Length
    planet_diameter: Length
    arm_length: Length
    mesh_loss: Share | None = None

    @model_validator(mode="after")
    def _passes_power(self) -> Self:
        if self.mesh_loss and self.mesh_loss.value >= 1:
            raise ValueError('mesh_loss is a share of the power, such as "4 %".')
        return self

    @property
    def ratio(self) -> Measured:
        """Input speed over output speed."""
        ratio: Measured = propagate(lambda s, p: 1 + 2 * p / s, self.sun_diameter, self.planet_diameter)
        return ratio

    def torque(self, load: Measured) -> Sum:
        sizes = {name: getattr(self, name) for name in ("sun_diameter", "planet_diameter", "arm_length")}
        torque = load.times(_per_newton(epicyclic_dynamometer, sizes))
        sun, planet, arm = (size.value for size in sizes.values())
        numbers = (
            f"{load.value:.4g} × {arm:g} / ({sun:g} + {planet:g}) × {sun:g} / 2 = {torque.value:.4g} N·m"
        )
        lines = [Working("torque from the lever", "T = (W − W₀) l/(ds + dp) × ds/2", numbers)]
        if self.mesh_loss:
            # The lever holds the torques of both sun and ring, and the ring's is short by the loss.
            before, n, loss = torque.value, self.ratio.value, self.mesh_loss.value
            torque = propagate(
                lambda t, n, loss: t * (1 + n) / (1 + n * (1 - loss)), torque, self.ratio, self.mesh_loss
            )
            numbers = f"{before:.4g} × {1 + n:.4g} / (1 + {n:.4g} × {1 - loss:.4g}) = {torque.value:.4g} N·m"
            lines.append(Working("with the teeth's loss", "T (1 + n)/(1 + n (1 − loss))", numbers))
        return torque, lines

    def from_output(self, output: Measured) -> Sum:
        loss = self.mesh_loss or _NONE
        torque = propagate(lambda out, n, loss: out / n / (1 - loss), output, self.ratio, loss)
        numbers = (
            f"{output.value:.4g} / ({self.ratio.value:.4g} × {1 - loss.value:.4g}) = {torque.value:.4g} N·m"
        )
        return torque, [Working("torque from the brake", "T = Tb/(n (1 − loss))", numbers)]


class Torsion(Section):
    """A shaft's sizes and modulus, or its `torsional_stiffness`. `bearing_drag` is lost before the brake."""

    ROLE: ClassVar[str] = "twist"
    FRICTION: ClassVar[str] = "bearing_drag"
    SLIPS: ClassVar[bool] = False

    outer_diameter: Length | None = None
    inner_diameter: Thickness = Field(default="0 m")  # type: ignore[assignment]
    gauge_length: Length | None = None
    shear_modulus: Annotated[Measured, quantity(units.MODULUS)] | None = None
    torsional_stiffness: Annotated[Measured, quantity(units.TORSIONAL_STIFFNESS)] | None = None
    bearing_drag: Annotated[Measured, quantity(units.TORQUE, "not negative")] | None = None

    @model_validator(mode="after")
    def _has_a_stiffness(self) -> Self:
        self._stiffness()
        return self

    @property
    def ratio(self) -> Measured:
        return Measured(1.0)

    def torque(self, twist: Measured) -> Sum:
        q, lines = self._stiffness(), []
        if self.outer_diameter and self.gauge_length and self.shear_modulus:
            numbers = (
                f"{self.shear_modulus.value:.4g} × π ({self.outer_diameter.value:g}⁴ − "
                f"{self.inner_diameter.value:g}⁴) / (32 × {self.gauge_length.value:g}) "
                f"= {q.value:.4g} N·m/rad"
            )
            lines.append(Working("stiffness", "q = G π (D⁴ − d⁴)/(32 L)", numbers))
        torque = twist.times(q)
        numbers = f"{q.value:.4g} × {twist.value:.4g} rad = {torque.value:.4g} N·m"
        return torque, [*lines, Working("torque from the twist", "T = q (θ − θ₀)", numbers)]

    def from_output(self, output: Measured) -> Sum:
        drag = self.bearing_drag or _NONE
        torque = output.minus(drag.times(-1.0))
        numbers = f"{output.value:.4g} + {drag.value:g} = {torque.value:.4g} N·m"
        return torque, [Working("torque from the brake", "T = Tb + bearing drag", numbers)]

    def _stiffness(self) -> Measured:
        sizes = {name: size for name, size in self if name != self.FRICTION and size is not None}
        found: Measured = propagate(
            lambda **given: (
                torsion_dynamometer(twist_angle=_TEST_TWIST, speed=0.0, **given).torsional_stiffness
            ),
            **sizes,
        )
        return found


def _per_newton(solver: Any, sizes: dict[str, Measured]) -> Measured:
    found: Measured = propagate(lambda **given: solver(load=1.0, speed=0.0, **given).torque, **sizes)
    return found
