"""A lab's own weights, as a square table of disagreement or of agreement weights."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
from attrs import frozen

import agreecore
from agreecore import Floats, InputError, Ints, Table, listing


@frozen(eq=False)
class WeightsFile:
    """Disagreement weights from 0 to 1. `codes` is empty for a table without labels."""

    path: str
    codes: tuple[str, ...]
    distances: Floats

    @classmethod
    def read(cls, path: Path) -> "WeightsFile":
        study = agreecore.read(path, format="table:totals=false")
        tables = [record.data for record in study.records]
        table = tables[0]
        if len(tables) > 1 or not isinstance(table, Table) or table.nil:
            raise InputError(f"{path}: a weights file holds one square table of codes, with no nil row.")
        # The importer takes empty cells as 0, which would make half a table of weights lopsided.
        if any("empty cells" in warning for warning in study.warnings):
            raise InputError(
                f"{path}: some weights are missing. Fill every cell, on both sides of the diagonal."
            )
        labelled = bool(study.schemes)  # Without labels, the importer only numbers the codes.
        return cls(str(path), table.codes if labelled else (), _disagreement(table.counts, str(path)))

    def on(self, codes: Sequence[str]) -> Floats:
        """The distances between these codes, matched by label."""
        place = {code: at for at, code in enumerate(self.codes)}
        if missing := [code for code in codes if code not in place]:
            raise InputError(
                f"{self.path}: there are no weights for {listing(missing)}; its codes are "
                f"{listing(self.codes)}. Give every code a row and a column."
            )
        places = [place[code] for code in codes]
        return self.distances[np.ix_(places, places)]

    def at(self, ranks: Ints, codes: Sequence[str]) -> Floats:
        """The distances between codes that have these ranks on the scale."""
        if len(codes) != len(self.distances):
            raise InputError(
                f"{self.path}: it has no labels and weights for {len(self.distances)} codes, but the data "
                f"have {len(codes)} ({listing(codes)}). Label its rows and columns, or give the whole scale "
                "with --codes."
            )
        return self.distances[np.ix_(ranks, ranks)]


def _disagreement(weights: Floats, path: str) -> Floats:
    """The diagonal tells the conventions apart: 0 for disagreement, the largest weight for agreement."""
    diagonal, largest = weights.diagonal(), float(weights.max())
    if (weights == largest).all():
        raise InputError(f"{path}: all the weights are the same. Weight some disagreement differently.")
    if not diagonal.any():
        return weights / largest
    if (diagonal == largest).all():
        return 1 - weights / largest
    raise InputError(
        f"{path}: the diagonal is {listing(f'{weight:g}' for weight in diagonal)}. Make it all 0 for weights "
        "of disagreement, or all 1, with no weight above that, for weights of agreement."
    )
