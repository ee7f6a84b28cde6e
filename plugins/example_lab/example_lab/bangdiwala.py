"""Bangdiwala's B: the share of the agreement chart's rectangles that its squares of agreement fill."""

import agreecore


def compute(table: agreecore.Table, options: object) -> float:
    codes = slice(int(table.nil), None)  # Nil is no code, and has no rectangle.
    rectangles = (table.counts.sum(axis=1) * table.counts.sum(axis=0))[codes].sum()
    if rectangles == 0:
        raise agreecore.Undefined("the observers have no code in common")
    return float((table.counts.diagonal()[codes] ** 2).sum() / rectangles)


BANGDIWALA = agreecore.Statistic("bangdiwala-b", "Bangdiwala's B", of_table=compute, bounds=(0, 1))
