"""Where a fit starts from, when no value was given."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence

from rigkit.errors import InputError
from rigkit.solving import search
from rigkit.solving.apparatus.rows import Row, difference
from rigkit.solving.paths import Path, dotted

# The search looks at no more rows than this.
_SAMPLE = 8


def first_guess(rows: Sequence[Row], names: Sequence[Path]) -> dict[Path, float]:
    """Values to start from: those given, and for the others the best of every size."""
    problem, sample = rows[0].problem, rows[:: -(-len(rows) // _SAMPLE)]
    sizes = {
        o: max(abs(r.measured[o].value) for r in rows if o in r.measured)
        for row in sample
        for o in row.measured
    }
    refusals: Counter[str] = Counter()

    def badness(values: Mapping[Path, float]) -> tuple[int, float]:
        misses = []
        for row in sample:
            try:
                found = row.problem.evaluate(values)
            except InputError as error:
                refusals[str(error)] += 1
                continue
            for output in row.measured.keys() & found.keys():
                misses.append(
                    difference(problem, output, row.measured[output].value, found[output])
                    / (sizes[output] or 1)
                )
        return -len(misses), float(f"{math.hypot(*misses):.9g}")

    defaults = {path: problem.inputs.fields[str(path[0])].default for path in names}
    values = {
        p: problem.numbers.get(p, d if isinstance(d, float) and d else 0.1) for p, d in defaults.items()
    }
    unknown = [path for path in names if path not in problem.values]
    for path in unknown * min(len(unknown), 2):
        tried = sorted(search.candidates(problem, path), key=lambda value: (abs(value), -value))
        values[path] = min(tried, key=lambda value: badness({**values, path: value}))
    if not badness(values)[0] and refusals:
        raise InputError(f"{', '.join(map(dotted, names))} cannot be fitted: {refusals.most_common(1)[0][0]}")
    return values
