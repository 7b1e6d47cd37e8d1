"""The solvers of the course, as plain functions of floats in SI, and the rows that their lists hold.

>>> from rigkit import theory
>>> theory.prony_brake(load=100.0, arm_length=0.5, speed=100.0).power
5000.0
"""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from rigkit.theory.balancing import *  # noqa: F403
    from rigkit.theory.brakes import *  # noqa: F403
    from rigkit.theory.clutches import *  # noqa: F403
    from rigkit.theory.drives import *  # noqa: F403
    from rigkit.theory.dynamometers import *  # noqa: F403
    from rigkit.theory.engines import *  # noqa: F403
    from rigkit.theory.friction import *  # noqa: F403
    from rigkit.theory.governors import *  # noqa: F403
    from rigkit.theory.gyroscopes import *  # noqa: F403
    from rigkit.theory.mechanisms import *  # noqa: F403
    from rigkit.theory.shafts import *  # noqa: F403
    from rigkit.theory.vehicles import *  # noqa: F403
    from rigkit.theory.vibration import *  # noqa: F403
else:
    # A topic is imported when it is first needed, so that an experiment pays only for its own.
    def __getattr__(name):
        import importlib.util

        from rigkit.theory.catalogue import TOPICS, topic

        if name == "__all__":
            return sorted(public for title in TOPICS for public in topic(title).__all__)
        if name.isidentifier() and importlib.util.find_spec(f"{__name__}.{name}"):
            return importlib.import_module(f"{__name__}.{name}")
        for title in () if name.startswith("_") else TOPICS:
            if name in topic(title).__all__:
                return getattr(topic(title), name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__():
        return __getattr__("__all__")
