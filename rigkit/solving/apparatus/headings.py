"""What a column's heading says: its words, its unit and its tolerance."""

import re
from dataclasses import dataclass

import numpy as np

from rigkit import units
from rigkit.errors import InputError
from rigkit.headings import is_unit, split_heading
from rigkit.recordings.columns import Column
from rigkit.units.numerals import plain

_TOLERANCE = re.compile(r",? ?± ?([\d.,]*\d(?:[eE][-+]?\d+)?) ?([^\s()\[\],]*)")
_SAME = {
    "raise": "raising lifting up upward upwards rising increasing",
    "lower": "lowering down downward downwards falling decreasing",
    "torque": "couple moment",
    "load": "loads weight weights mass masses",
    "speed": "velocity rate",
    "incline": "inclination inclined tilt slope",
    "effort": "pull",
    "friction": "mu μ",
    "coefficient": "coeff",
    "diameter": "dia",
    "frequency": "freq",
}
_USUAL = {word: usual for usual, words in _SAME.items() for word in words.split()}
_SILENT = {
    "of",
    "the",
    "to",
    "at",
    "on",
    "for",
    "in",
    "measured",
    "observed",
    "actual",
    "experimental",
    "exp",
}
_SLEEVE_LIFT = re.compile(
    r"sleeve (?:height|displacement|travel|rise|movement|position)|(?:rise|displacement) of (?:the )?sleeve"
)
_CYCLES = r"(?:osc|cycle|swing|vibration|period|rev|turn|rotation)"
# "Time for 10 oscillations", "10T" and "t10". A small number after a symbol only counts the trials.
_TIMED_CYCLES = re.compile(rf"\b(\d+) ?(?:complete |full )?(?:{_CYCLES}|t\b)|\bt_?([1-9]0+)\b")
_CYCLE_COUNT = re.compile(rf"^n$|^(?:n |no\.? (?:of )?|number of )?{_CYCLES}\w*(?: ?\(?n\)?)?$")
_WORKED_OUT = re.compile(r"\b(?:theor|calc|predict|expected|error|diff(?!erence in)|deviation)")


@dataclass(frozen=True, eq=False)
class Heading:
    """`tolerance` is as typed, perhaps with a unit of its own, and empty where none is stated."""

    column: Column
    name: str
    unit: str
    tolerance: str

    @property
    def key(self) -> str:
        """The name, spelt as an input would be."""
        return re.sub(r"[\s-]+", "_", self.name.strip().lower())

    @property
    def worked_out(self) -> bool:
        """Whether this is a student's own sum, such as "Theoretical couple", and so no reading."""
        return bool(_WORKED_OUT.search(self.name.lower()))

    @property
    def cycles(self) -> int | None:
        """How many swings or turns a time was taken over, where the heading says."""
        found = _TIMED_CYCLES.search(self.name.lower())
        return (int(found[1] or found[2]) or None) if found else None

    @property
    def counts_cycles(self) -> bool:
        """Whether this column says, row by row, how many were timed."""
        counts = self.column.values[np.isfinite(self.column.values)]
        numbers_rows = len(counts) > 1 and (np.diff(counts) == 1).all()
        named = _CYCLE_COUNT.search(self.column.heading[:80].lower().strip())
        return bool(named and len(counts) and not numbers_rows and not (counts % 1).any())

    def kind_for(self, kind: units.Kind) -> units.Kind | None:
        """How to read this column as `kind`, if its unit allows. In a lab, masses and weights stand in."""
        read_as = {units.FORCE: units.LOAD, units.MASS: units.WEIGHED_MASS}.get(kind, kind)
        try:
            units.factor(self.unit, read_as)
        except InputError:
            return None
        return read_as

    def choice(self, name: str = "NAME") -> str:
        """The option that says what this column is."""
        return f"--column {name}={self.column.position}"

    def unclear(self, names: list[str]) -> InputError:
        return InputError(
            f"column {self} could be {' or '.join(names)}: choose, as in {self.choice(names[0])}."
        )

    def __str__(self) -> str:
        return repr(self.column.heading[:80])


def read_heading(column: Column) -> Heading:
    text, tolerance, unit = plain(column.heading[:300]), "", column.unit
    stated = _TOLERANCE.search(text)
    if stated:
        text = re.sub(r"[(\[] ?[)\]]|(?<=[(\[]),", "", text.replace(stated[0], "")).strip()
        tolerance, unit = f"{stated[1]} {stated[2]}", "" if "±" in plain(unit) else unit
    name, own_unit = split_heading(text)
    unit = own_unit or unit or (stated[2].strip("%") if stated else "")
    before, _, last = name.rpartition(" ")
    if not unit and before and is_unit(last):
        name, unit = before, last
    return Heading(column, name, unit, tolerance)


def words_of(name: str) -> frozenset[str]:
    """The words that tell one quantity from another, each in its usual form. Symbols are left out."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|_", " ", name).lower()
    words = (_USUAL.get(word, word) for word in re.findall(r"[^\W\d]+", _SLEEVE_LIFT.sub("lift", spaced)))
    return frozenset(word for word in words if len(word) > 1 and word not in _SILENT)
