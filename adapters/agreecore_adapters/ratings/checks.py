"""Sheets that could be read as ratings, but would give a wrong number."""

from collections import Counter

import numpy as np

from agreecore import InputError, InputFile, clean_code
from agreecore_adapters.plain import roles
from agreecore_adapters.plain.square import amount
from agreecore_adapters.plain.wide import Wide
from agreecore_adapters.ratings.strangers import doubts
from agreecore_adapters.reading import quoted, remarks

_LIKELY = 5
"""How many of the first columns may hold the observers."""


def check_layout(wide: Wide) -> None:
    """Where items recur, and a column that is not known tells their rows apart, that holds the observers."""
    body, codes = wide.body, wide.names.get("code", ())
    if (
        not wide.labels
        or wide.names.get("observer")
        or not body.header.names
        or len(wide.rest) + len(codes) < 2
    ):
        return

    def kinds(columns: list[int]) -> int:
        return len(np.unique(roles.names_in(body, columns)[1][wide.rows]))

    size, item = len(wide.rows), [*wide.labels, *wide.names["session"], *wide.names["tier"]]
    for at in wide.rest[:_LIKELY] if 2 * kinds(item) <= size else ():
        if 2 * kinds([at]) <= size == kinds([*item, at]):
            raise InputError.at(
                body.path,
                body.header.row,
                f"items stand on several rows, which column {body.header.label(at)} tells apart. If it holds the "
                f"observers, give --from ratings:observer={wide.name(at)}; if it is a part of the item's name, "
                "list it in item=.",
            )


def check_observers(file: InputFile, wide: Wide, names: list[str], codes: list[np.ndarray]) -> None:
    """A column of ages, groups or times that passed for an observer would spoil every statistic."""
    path, remedy = wide.body.path, "Name the observers' columns with --from ratings:observers=A,B."
    codes = [column[wide.rows] for column in codes]
    used = [{clean_code(code).casefold() for code in set(column.tolist())} - {"", "na"} for column in codes]
    values = [[value for value in map(amount, own) if value is not None] for own in used]
    words = [at for at, own in enumerate(used) if own and not values[at]]
    numeric = [at for at, own in enumerate(used) if own and len(values[at]) == len(own)]
    shared = {code for code, times in Counter(code for own in used for code in own).items() if times > 1}
    apart = [at for at, own in enumerate(used) if own and not own & shared]
    # A scale may have both words and numbers; then some observer shares codes with both kinds of column.
    kinds = [set().union(*map(used.__getitem__, columns)) for columns in (words, numeric)]
    bridged = any(own & kinds[0] and own & kinds[1] for own in used)
    if words and numeric and (not bridged or set(apart) & set(words) or (apart and len(numeric) == 1)):
        first, second = quoted(names[words[0]]), quoted(names[numeric[0]])
        problem = f"column {first} holds words and {second} numbers, so not all are observers."
        other = "use --from events with its options."
        if not wide.body.header.names:
            other = "add a header such as code,onset,offset, or give --from elan for ELAN's tab export."
        elif any(name.lower().endswith(".onset") for name in names):
            other = "use --from events with its options, or --from datavyu for Datavyu's export."
        raise InputError.at(path, None, f"{problem} {remedy} For timed events, {other}")
    # Measurements seldom repeat exactly, so for them it is the range that must meet the others'.
    ranges = {at: (min(numbers), max(numbers)) for at, numbers in enumerate(values) if numbers}
    told = []
    for at in apart:
        low, high = ranges.get(at, (0, -1))
        if not any(other != at and low <= top and bottom <= high for other, (bottom, top) in ranges.items()):
            told.append(at)
            text = f"column {quoted(names[at])} was read as an observer, but shares no code with the others."
            remarks(file).warn(path, None, f"{text} {remedy}")
    for doubt in doubts(names, codes, told):
        remarks(file).warn(path, None, doubt)
    odd = [name for name in names if roles.speaks_of_time(name) and not name[-1].isdigit()]
    if odd := odd + [name for name in names if len(name) > 1 and name.casefold() in roles.FREQUENCY]:
        remarks(file).warn(path, None, f"column {quoted(odd[0])} was read as an observer. {remedy}")
