"""Columns that were read as observers of one measure, but whose ratings or names say that they may not be."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import combinations

import numpy as np

from agreecore import Floats, clean_code, listing
from agreecore_adapters.plain.measures import crossed
from agreecore_adapters.plain.square import amount
from agreecore_adapters.reading import quoted

_ROWS, _COLUMNS = 500, 20
"""The most that are looked at."""
_LEAST = 10
"""With fewer shared items, two columns' likeness says nothing."""
_ALIKE = 0.5


def doubts(names: Sequence[str], codes: Sequence[np.ndarray], told: Sequence[int]) -> Iterator[str]:
    """What speaks against these columns. Those in `told` have had their warning."""
    if len(names) < 3:
        return
    rows = slice(None, None, len(codes[0]) // _ROWS + 1)
    cells = [[clean_code(code).casefold() for code in column[rows].tolist()] for column in codes[:_COLUMNS]]
    likeness = np.full((len(cells), len(cells)), np.nan)
    for first, second in combinations(range(len(cells)), 2):
        likeness[first, second] = likeness[second, first] = _likeness(cells[first], cells[second])
    if lines := crossed(names):
        one = max(lines, key=lambda line: _best(likeness, line))
        yield (
            f"all its columns were read as observers of one measure, but names such as {quoted(names[lines[0][0]])} "
            "suggest several. If so, compare one measure at a time, as with "
            f"--from ratings:observers={','.join(names[at] for at in one)}."
        )
        return
    closest = np.fmax.reduce(likeness)
    best = np.fmax.reduce(closest)
    odd = [quoted(names[at]) for at in np.flatnonzero(closest < best / 2).tolist() if at not in told]
    if odd and best >= _ALIKE:
        yield (
            f"these columns were read as observers, but agree far less than the others do: {listing(odd)}. "
            "If they hold something else, name the observers' columns with --from ratings:observers=A,B."
        )


def _best(likeness: Floats, columns: Sequence[int]) -> float:
    seen = [at for at in columns if at < len(likeness)]
    return float(np.fmax.reduce(likeness[np.ix_(seen, seen)], axis=None, initial=-1.0))


def _likeness(first: Sequence[str], second: Sequence[str]) -> float:
    """Cohen's kappa, with quadratic weights for numbers so that measurements have one too; NaN if there is none."""
    pairs = [
        (a, b) for a, b in zip(first, second, strict=True) if a not in ("", "na") and b not in ("", "na")
    ]
    if len(pairs) < _LEAST:
        return np.nan
    values = {code: amount(code) for pair in set(pairs) for code in pair}
    with np.errstate(all="ignore"):
        if None in values.values():
            ours, theirs = (Counter(side) for side in zip(*pairs, strict=True))
            seen = np.mean([a != b for a, b in pairs])
            expected = 1 - sum(times * theirs[code] for code, times in ours.items()) / len(pairs) ** 2
        else:
            a, b = np.array([(values[a], values[b]) for a, b in pairs], dtype=np.float64).T
            seen, expected = np.mean((a - b) ** 2), a.var() + b.var() + (a.mean() - b.mean()) ** 2
        return float(1 - seen / expected)
