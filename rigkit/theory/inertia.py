"""The two ways of stating a rotor's moment of inertia."""

from rigkit.theory.solver import needed, require


def rotor_inertia(inertia: float | None, mass: float | None, radius_of_gyration: float | None) -> float:
    if inertia:
        require(
            not (mass or radius_of_gyration), "give inertia, or mass and radius_of_gyration, but not both"
        )
        return float(inertia)
    problem = "give inertia, or else mass and radius_of_gyration"
    return float(needed(mass, problem) * needed(radius_of_gyration, problem) ** 2)
