"""What one word of a unit means.

The units of the course are listed, because pint takes half a second to start and misreads several of
them: to pint a mil is an angle, Nm is a count of yarn and a hertz is one radian a second. It is asked
only about rarer units that are spelt out, and never sees more than a word.
"""

import functools
import math
import re
from dataclasses import dataclass
from typing import Any

from rigkit.errors import InputError

STANDARD_GRAVITY = 9.80665  # m/s², the "g" of an accelerometer's data sheet, and that of kgf and lbf
_BASES = ("kilogram", "meter", "second", "radian", "ampere")


@dataclass(frozen=True)
class Unit:
    """A size in SI, and the powers of `_BASES`. An angle counts as a dimension, so that Hz is not rad/s."""

    size: float = 1.0
    powers: tuple[int, ...] = (0, 0, 0, 0, 0)

    def __mul__(self, other: "Unit | float") -> "Unit":
        other = other if isinstance(other, Unit) else Unit(other)
        return Unit(self.size * other.size, tuple(map(sum, zip(self.powers, other.powers, strict=True))))

    def __pow__(self, power: int) -> "Unit":
        return Unit(self.size**power, tuple(power * own for own in self.powers))

    def __truediv__(self, other: "Unit") -> "Unit":
        return self * other**-1


KILOGRAM, METRE, SECOND, RADIAN, _AMPERE = (Unit(1.0, tuple(int(a == b) for b in _BASES)) for a in _BASES)
TURN, MINUTE, POUND = RADIAN * math.tau, SECOND * 60, KILOGRAM * 0.45359237
OUNCE, WEIGHT = POUND * (1 / 16), METRE / SECOND**2 * STANDARD_GRAVITY
_NEWTON, _INCH, _HOUR = KILOGRAM * METRE / SECOND**2, METRE * 0.0254, SECOND * 3600
_WATT, _PASCAL = _NEWTON * METRE / SECOND, _NEWTON / METRE**2

_PREFIXES = {"n": 1e-9, "μ": 1e-6, "u": 1e-6, "m": 1e-3, "c": 1e-2, "d": 0.1, "k": 1e3, "M": 1e6, "G": 1e9}
_PREFIXED = {
    "m": (METRE, "nμumcdk"),
    "g": (KILOGRAM * 1e-3, "μumkM"),
    "s": (SECOND, "nμum"),
    "N": (_NEWTON, "μumkMG"),
    "Pa": (_PASCAL, "mkMG"),
    "J": (_NEWTON * METRE, "μumkM"),
    "W": (_WATT, "μumkM"),
    "Hz": (TURN / SECOND, "mkM"),
    "rad": (RADIAN, "μum"),
    "V": (_WATT / _AMPERE, "μumk"),
    "A": (_AMPERE, "μumk"),
    "bar": (_PASCAL * 1e5, "m"),
}
_NAMED = {
    "% percent": Unit(1e-2),
    "ppm": Unit(1e-6),
    "metre metres meter meters": METRE,
    "mms": METRE * 1e-3,
    "cms": METRE * 1e-2,
    'in inch inches "': _INCH,
    "ft foot feet '": _INCH * 12,
    "yd": _INCH * 36,
    "mi mile miles": _INCH * 63360,
    "thou mil mils": _INCH * 1e-3,
    "kgs": KILOGRAM,
    "gm gms gram grams": KILOGRAM * 1e-3,
    "t tonne tonnes": KILOGRAM * 1e3,
    "lb lbs lbm pound pounds": POUND,
    "oz ounce ounces": OUNCE,
    "sec secs second seconds": SECOND,
    "min mins minute minutes": MINUTE,
    "h hr hour hours": _HOUR,
    "rads radian radians": RADIAN,
    "° deg degs degree degrees": TURN * (1 / 360),
    "r rev revs revolution revolutions turn turns cycle cycles": TURN,
    "rpm cpm": TURN / MINUTE,
    "rps cps hertz": TURN / SECOND,
    "kph kmph kmh": METRE * 1e3 / _HOUR,
    "mph": _INCH * 63360 / _HOUR,
    "kt knot knots": METRE * 1852 / _HOUR,
    "ips": _INCH / SECOND,
    "newton newtons": _NEWTON,
    "kgf kp": KILOGRAM * WEIGHT,
    "gf": KILOGRAM * WEIGHT * 1e-3,
    "tf": KILOGRAM * WEIGHT * 1e3,
    "lbf": POUND * WEIGHT,
    "ozf": OUNCE * WEIGHT,
    "kip kips": POUND * WEIGHT * 1e3,
    "psi": POUND * WEIGHT / _INCH**2,
    "ksi": POUND * WEIGHT / _INCH**2 * 1e3,
    "atm": _PASCAL * 101325,
    "hp bhp": POUND * WEIGHT * _INCH * 6600 / SECOND,
    "PS": KILOGRAM * WEIGHT * METRE * 75 / SECOND,
    "cc": METRE**3 * 1e-6,
}
LISTED = {name: unit for names, unit in _NAMED.items() for name in names.split()} | {
    prefix + symbol: unit * _PREFIXES.get(prefix, 1.0)
    for symbol, (unit, prefixes) in _PREFIXED.items()
    for prefix in ("", *prefixes)
}
# Capitals are forgiven (KN, Kg, Mpa, RPM), except where milli and mega are both in use.
_ANY_CASE = {name.lower(): unit for name, unit in LISTED.items() if name != "mPa"}
for _unclear in ("mn", "mw", "mj", "mg", "mhz", "nm", "ns", "ps", "t", "a", "r", "h"):
    del _ANY_CASE[_unclear]
# A force or mass run together with a length or time: Nm, kNm, Ns, kgm, gmm, ftlb.
_JOINED = re.compile(
    r"(?i)(kgf?|gf?|lbf?|ozf?|[km]?n)(mm|cm|m|ft|in|sec|s)(s|mm|m)?|(ft|in)(lbf?|lbs|ozf?)",
)
_SPELT_OUT = re.compile("[A-Za-z_]{4,30}")


def meanings(word: str) -> list[Unit]:
    """The unit that `word` names, or the several that are run together in it."""
    if unit := LISTED.get(word) or _ANY_CASE.get(word.lower()):
        return [unit]
    if joined := _JOINED.fullmatch(word):
        return [unit for part in joined.groups() if part for unit in meanings(part)]
    if word.lower() in ("ton", "tons"):
        raise InputError(f"{word!r} could be 907, 1000 or 1016 kg: write tonne, kg or lb.")
    if _SPELT_OUT.fullmatch(word) and not word.lower().startswith("count") and (unit := _from_pint(word)):
        return [unit]
    raise InputError(f"{word!r} is not a unit that rigkit knows.")


def _from_pint(word: str) -> Unit | None:
    try:
        base = _registry().Quantity(1.0, _registry().get_name(word.lower())).to_base_units()
    except Exception:  # pint reports an unknown word through many unrelated exception types.
        return None
    powers = dict(base.unit_items())
    if not powers or not all(name in _BASES and power % 1 == 0 for name, power in powers.items()):
        return None
    return Unit(float(base.magnitude), tuple(int(powers.get(name, 0)) for name in _BASES))


@functools.cache
def _registry() -> Any:
    import pint

    return pint.UnitRegistry()
