"""The time-based methods on the code-time grid, a unit at a time (Bakeman, Quera & Gnisci 2009).

Events are (code, onset, offset) in whole units, offsets exclusive. A table is a Counter of
(first observer's category, second observer's category).
"""

from collections import Counter

UNCODED = "(none)"


def span(first, second):
    """The window from the first onset to the last offset."""
    events = [*first, *second]
    return [(min(onset for _, onset, _ in events), max(offset for _, _, offset in events))]


def grid(events, window):
    """The category of each unit of the window: a code, a combination such as "a+b", or UNCODED."""
    codes = {unit: set() for start, end in window for unit in range(start, end)}
    for code, onset, offset in events:
        for unit in range(onset, offset):
            if unit in codes:
                codes[unit].add(code)
    return {unit: "+".join(sorted(running)) or UNCODED for unit, running in codes.items()}


def filled(points, window):
    """Each point as the unit that it begins; at the very end of a stretch, as the unit before."""
    ends = [end for _, end in window]
    return [(code, time - 1, time) if time in ends else (code, time, time + 1) for code, time, _ in points]


def time_unit(first, second, window=None):
    window = window or span(first, second)
    rows, columns = grid(first, window), grid(second, window)
    return Counter((rows[unit], columns[unit]) for unit in rows)


def tolerance(first, second, tolerance=2, window=None):
    """Two tables: the first observer's units sought in the second's record, and the reverse."""
    window = window or span(first, second)
    rows, columns = grid(first, window), grid(second, window)
    forward, backward = Counter(), Counter()
    for unit in rows:
        row, column = rows[unit], columns[unit]
        near = range(unit - tolerance, unit + tolerance + 1)
        forward[row, row if any(columns.get(other) == row for other in near) else column] += 1
        backward[column if any(rows.get(other) == column for other in near) else row, column] += 1
    return forward, backward
