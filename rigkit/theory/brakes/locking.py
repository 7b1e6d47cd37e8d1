"""When friction applies a brake by itself."""

from rigkit.theory.kinds import HAIR
from rigkit.theory.solver import doubt

# With friction doing this share of the work, 10 % more of it locks the brake.
NEARLY_LOCKING = 0.9


def locks(helping: float, resisting: float) -> bool:
    """Whether the moment that pulls the brake on is at least the one that pushes it off."""
    locked = helping >= resisting * (1 - HAIR)
    doubt(locked, "self_locking", "the brake grabs with no applied force, so it has no definite torque.")
    doubt(
        not locked and helping > NEARLY_LOCKING * resisting,
        "nearly_locking",
        "the brake is close to locking, so a little more friction gives far more torque.",
    )
    return locked
