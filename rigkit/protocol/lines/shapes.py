"""What the numbers on a line mean, worked out once from the words around them."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from rigkit.text import is_unit_symbol

SLOT = "\0"  # Stands for a number in a line's skeleton.
_SEPARATOR = re.compile(r"\s*[,;|]\s*|\s+")
_TELEPLOT = re.compile(r">([^:|\0]+):(\0|\0:\0(?:;\0:\0)*);?(?:§([^|\0]*))?(?:\|([a-z,]*))?")
_CLOCK = re.compile(r"\[?(?:\0[-/]\0[-/]\0[ T])?\0:\0:\0\]?(?: ->| >|[,;])?\s*")
_INTRODUCES = re.compile(r"[:=]\s*[\[(\"]?\s*$")
# In "Reading 7: 1.5" the 7 counts lines; in "Sensor 2: 1.5" the 2 is part of a name.
_COUNTER = re.compile(r"(?i)(?:reading|sample|measurement|trial|iteration|step|no\.?|nr\.?|#|^)\s*$")
_GARBLED = re.compile("[\x01-\x08\x0b-\x1f\x7f\ufffd]")
_LONGEST_LABELLED = 1000  # Studying labels takes time as the square of their length.
_PUNCTUATION = " \t,;|:=>\"'{}-*."


@dataclass(frozen=True)
class LineShape:
    """One kind of line: a label and a unit for each number. Bare numbers have empty labels."""

    labels: tuple[str, ...]
    units: tuple[str, ...]
    stamped: bool = False  # Teleplot's form with a time in milliseconds.

    @property
    def bare(self) -> bool:
        return not any(self.labels)


@dataclass(frozen=True)
class Plan:
    """Which of a line's numbers to take: a tuple of positions for each row that the line gives.

    A stamped row has its time last. `keys` are the numbers that fill the slots left in the labels.
    """

    shape: LineShape
    rows: tuple[tuple[int, ...], ...]
    keys: tuple[int, ...] = ()


def plan_for(skeleton: str) -> Plan | None:
    """How to read the lines that have this skeleton; None if they hold no readings.

    >>> plan_for("Weight: \\0 g").shape
    LineShape(labels=('Weight',), units=('g',), stamped=False)
    """
    text = skeleton.strip()
    if SLOT not in text or _GARBLED.search(text):
        return None
    if match := _TELEPLOT.fullmatch(text):
        return _teleplot(*match.groups(""))
    skipped = clock[0].count(SLOT) if (clock := _CLOCK.match(text)) else 0
    words = text[clock.end() if clock else 0 :].split(SLOT)
    if len(words) < 2 or not all(map(_ends_a_number, words[1:])) or re.fullmatch(r">|.*[.+-]", words[0]):
        return None
    if _is_bare(words):
        blank = ("",) * (len(words) - 1)
        return Plan(LineShape(blank, blank), (tuple(range(skipped, skipped + len(blank))),))
    return _labelled(words, skipped) if len(text) <= _LONGEST_LABELLED else None


def _teleplot(name: str, points: str, unit: str, flags: str) -> Plan | None:
    if {"xy", "t"} & set(flags.split(",")):
        return None
    stamped = points != SLOT
    rows = tuple((first + 1, first) for first in range(0, points.count(SLOT), 2)) if stamped else ((0,),)
    return Plan(LineShape((name.strip(),), (unit.strip(),), stamped), rows)


def _ends_a_number(after: str) -> bool:
    """False for what follows the number in 0x1F, 1.2.3 or 12-3: lines run together, or no readings."""
    if attached := re.match(r"[A-Za-z][^\s,;|:=)\]]*", after):
        return is_unit_symbol(attached[0].rstrip(".")) or bool(re.fullmatch(r"[A-Za-z_]+\s*[:=]\s*", after))
    return not re.match(r"\.\d|[-+.]$", after) or after == "."


def _is_bare(words: Sequence[str]) -> bool:
    return (
        words[0] in ("", "[", "(", "<", "$", "{")
        and all(_SEPARATOR.fullmatch(word) for word in words[1:-1])
        and not words[-1].strip(" \t,;|])>}")
    )


def _labelled(words: Sequence[str], skipped: int) -> Plan | None:
    introduced = any(_INTRODUCES.search(word) for word in words[:-1])
    labels: list[str] = []
    units: list[str] = []
    taken: list[int] = []
    keys: list[int] = []
    lead = words[0]  # The text since the last reading.
    for index, after in enumerate(words[1:]):
        follows = bool(taken) and taken[-1] == index - 1 and not lead.strip(" \t,;|")
        if re.match(r"\s*[:=]", after) and not (_INTRODUCES.search(lead) and after.strip() == ":"):
            if words[index] != "/" and not _COUNTER.search(lead):
                keys.append(index)
                lead += SLOT
            lead = lead.removesuffix("/") + after
        elif after == ":":
            return None  # A clock time, or a Teleplot line that has lost its start.
        elif introduced and not (follows or _INTRODUCES.search(lead) or (not index and not lead)):
            lead += after
        else:
            taken.append(index)
            labels.append(lead)
            unit, lead = _unit_and_rest(after, last=index == len(words) - 2)
            units.append(unit)
    names = _names(labels)
    if not taken or not (any(names) or any(units)):
        return None
    for place, name in enumerate(names):
        if (bracketed := re.fullmatch(r"(.+?)\s*[(\[]([^()\[\]]+)[)\]]", name)) and is_unit_symbol(
            bracketed[2]
        ):
            units[place] = units[place] or bracketed[2]
    if len(names) > 1 and not any(units[:-1]) and len({name[:-1] for name in names}) == 1:
        units = [units[-1]] * len(units)  # X: 1, Y: 2, Z: 3 m/s^2
    shape = LineShape(tuple(names), tuple(units))
    return Plan(shape, (tuple(skipped + index for index in taken),), tuple(skipped + key for key in keys))


def _unit_and_rest(after: str, *, last: bool) -> tuple[str, str]:
    match = re.match(r" *[(\[]?([^\s,;|:=()\[\]\"}]+)[)\]]?(?=$|[\s,;|])(?!\s*[:=])", after)
    if match and (is_unit_symbol(unit := match[1].rstrip(".")) or (last and match.end() == len(after))):
        return unit.strip(_PUNCTUATION), after[match.end() :]
    return "", after


def _names(leads: Sequence[str]) -> list[str]:
    """Labels without punctuation. Those that lean on the first, as in "Gyro X: 1, Y: 2", get its words."""
    names: list[str] = []
    prefix = ""
    for place, lead in enumerate(leads):
        *outer, name = [
            " ".join(part.strip(_PUNCTUATION + "[(" * part.rstrip().endswith(("[", "("))).split())
            for part in re.split(r"[:=](?=.*\w)", lead.replace('"', " "))
        ]
        if not place:
            prefix = " ".join(part for part in outer if not _COUNTER.fullmatch(part))
            if not prefix and re.fullmatch(r".+ \w", name) and len(leads) > 1:
                prefix, name = name[:-2], name[-1]
            shared = bool(outer) or all(len(other.strip(_PUNCTUATION)) == 1 for other in leads[1:])
            names.append(f"{prefix} {name}".strip())
            prefix = prefix if shared else ""
        else:
            names.append(f"{prefix} {' '.join([*outer, name])}".strip() if name else "")
    # "accel: 1, 2, 3" gives accel 1, accel 2 and accel 3.
    start = 0
    for place in range(1, len(names) + 1):
        if place == len(names) or names[place]:
            if place - start > 1 and names[start]:
                names[start:place] = [f"{names[start]} {n}" for n in range(1, place - start + 1)]
            start = place
    return names


def headings_in(line: str, row: str) -> tuple[str, ...] | None:
    """The names that `line` gives to the bare numbers of the skeleton `row` below it, if it is a heading."""
    count = row.count(SLOT)
    text = line.strip().lstrip("#").strip()
    if count == 1:  # One word is as likely to be "Ready" as a name, unless it has a unit.
        return (text,) if re.fullmatch(r"[\w ]+[(\[][^()\[\]]+[)\]]", text) else None
    tries = [text.strip(mark).split(mark) for mark in ",;\t|"]
    if not re.search(r"[,;|]", row) and (not re.search(r"\0\t", row) or "  " in text) and ": " not in text:
        tries.append(re.findall(r"\S+(?: [(\[][^)\]]*[)\]])?", text))
    for cells in tries:
        if len(cells) == count and all(
            re.search(r"[^\W\d]", cell) and cell[-1] not in ".!" for cell in cells
        ):
            return tuple(cell.strip().strip('":') for cell in cells)
    return None
