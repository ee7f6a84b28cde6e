"""A linker: two events link when the middle of each is the nearest to the middle of the other."""

import attrs
import numpy as np

import agreecore


@attrs.frozen
class Options:
    tolerance: float = agreecore.option(5.0, "How far apart two middles may be, in seconds", least=0)


def link(first: agreecore.Events, second: agreecore.Events, options: Options) -> agreecore.Links:
    if not len(first) or not len(second):
        return agreecore.Links.of([], first, second)
    ours, theirs = (first.onset + first.offset) // 2, (second.onset + second.offset) // 2
    forth, back = _nearest(ours, theirs), _nearest(theirs, ours)
    reach = agreecore.microseconds(options.tolerance)
    pairs = [
        (i, j) for i, j in enumerate(forth.tolist()) if back[j] == i and abs(ours[i] - theirs[j]) <= reach
    ]
    return agreecore.Links.of(pairs, first, second)


def _nearest(times: agreecore.Ints, others: agreecore.Ints) -> agreecore.Ints:
    """For each time, the index of the nearest of the others; the earlier one on a tie."""
    order = np.argsort(others, kind="stable")
    halfway = (others[order][:-1] + others[order][1:]) / 2
    return order[np.searchsorted(halfway, times)]


MIDPOINT = agreecore.Method("midpoint", "Links events whose middles are nearest", link=link, options=Options)
