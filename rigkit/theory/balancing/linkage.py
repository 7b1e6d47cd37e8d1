"""Force balance of a four-bar linkage."""

import cmath
from dataclasses import dataclass

from rigkit.theory.kinds import Angle, Length, Mass, NonNegative, Positive, Unbalance
from rigkit.theory.solver import Solution, require, solver
from rigkit.theory.vectors import direction, resultant


@dataclass(frozen=True)
class Link:
    length: Positive[Length]
    mass: NonNegative[Mass]
    centre_distance: NonNegative[Length]
    centre_angle: Angle = 0.0

    @property
    def mass_moment(self) -> complex:
        return cmath.rect(self.mass * self.centre_distance, self.centre_angle)


@dataclass(frozen=True)
class PivotedLink(Link):
    counterweight_radius: Positive[Length] | None = None


@dataclass(frozen=True)
class Counterweight:
    unbalance: Unbalance
    angle: Angle | None
    mass: Mass | None


@dataclass(frozen=True)
class FourBarBalance(Solution):
    crank_counterweight: Counterweight
    rocker_counterweight: Counterweight


@solver
def four_bar_balance(*, crank: PivotedLink, coupler: Link, rocker: PivotedLink) -> FourBarBalance:
    """Counterweights on the crank and rocker that cancel a four-bar linkage's shaking force.

    They hold the whole linkage's centre of mass still. With G each link's mass times the vector to
    its centre, and a, b, c the lengths of crank, coupler and rocker:

        W_crank = −(G_crank + m_coupler a − G_coupler a/b),  W_rocker = −(G_rocker + G_coupler c/b)

    Angles run anticlockwise from the link's own line. The shaking moment remains.

    Args:
        crank: its centre is measured from its fixed pivot, as is the rocker's
        coupler: its centre is measured from the crank pin

    >>> found = four_bar_balance(crank=PivotedLink(0.04, 0.2, 0.02), coupler=Link(0.16, 0.6, 0.08),
    ...                          rocker=PivotedLink(0.12, 0.45, 0.06))
    >>> round(found.crank_counterweight.unbalance, 6)
    0.016
    """
    require(not getattr(coupler, "counterweight_radius", None), "coupler takes no counterweight_radius")
    at_rocker = coupler.mass_moment / coupler.length

    def counterweight(link: PivotedLink, *carried: complex) -> Counterweight:
        added = -resultant([link.mass_moment, *(mass * link.length for mass in carried)])
        radius = link.counterweight_radius
        return Counterweight(abs(added), direction(added), abs(added) / radius if radius else None)

    return FourBarBalance(counterweight(crank, coupler.mass, -at_rocker), counterweight(rocker, at_rocker))
