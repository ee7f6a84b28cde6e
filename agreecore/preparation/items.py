"""Lines up several observers' ratings, item by item."""

import operator
from collections.abc import Sequence

import numpy as np
from attrs import evolve

from agreecore.errors import InputError, listing
from agreecore.model.comparison import Comparison
from agreecore.model.data import Ratings
from agreecore.preparation.ledger import Ledger


def lined_up(draft: Comparison, ledger: Ledger) -> Comparison:
    """The comparison with the same items, in the same order, for every observer."""
    records = draft.records_as(Ratings)
    filled = {observer: r for observer, r in zip(draft.observers, records, strict=True) if len(r)}
    independent = all(record.independent for record in filled.values())
    where = f'session "{draft.session}", tier "{draft.tier}"'
    named = [record.items for record in filled.values() if record.items is not None]
    items = None
    if named and len(named) == len(filled):
        alike = all(names is named[0] or names == named[0] for names in named)
        items = named[0] if alike else tuple(dict.fromkeys(item for names in named for item in names))
        size = len(items)
        if not alike and len(draft.observers) == len(named) == 2:
            _tell_strays(dict(zip(filled, named, strict=True)), where, ledger)
    else:
        size = max(map(len, records))
        if named:
            ledger.warn("Not every observer's items have names, so items are matched by position", where)
        if any(len(record) < size for record in filled.values()):
            sizes = listing(f"{observer} {len(record):,}" for observer, record in filled.items())
            if independent:
                raise InputError(
                    f"In {where} the observers rated different numbers of items ({sizes}), and nothing says "
                    "which belong together. Add a column `item`, or mark the missing ratings."
                )
            ledger.warn(
                "The numbers of intervals differ, and those that all have are compared", f"{where} ({sizes})"
            )
    spread = tuple(_spread(record, items, size, independent) for record in records)
    return draft if all(map(operator.is_, spread, records)) else evolve(draft, records=spread)


def _tell_strays(items: dict[str, tuple[str, ...]], where: str, ledger: Ledger) -> None:
    """Where each of two observers has items that the other lacks, they may have spelt the same ones differently."""
    shared = set.intersection(*map(set, items.values()))
    strays = {observer: [item for item in own if item not in shared] for observer, own in items.items()}
    if all(strays.values()):
        told = "; ".join(f"{observer}: {listing(own, 3)}" for observer, own in strays.items())
        ledger.warn(
            "Check that items are spelt alike, as each observer has some that the other lacks",
            f"{where} ({told})",
        )


def _spread(record: Ratings, items: Sequence[str] | None, size: int, independent: bool) -> Ratings:
    in_place = items is None or record.items is items or record.items == items
    if len(record) == size and in_place and record.independent == independent:
        return record
    code = np.full(size, -1)
    if items is None or in_place:
        code[: len(record)] = record.code
    else:
        place = {item: at for at, item in enumerate(items)}
        code[[place[item] for item in record.items or ()]] = record.code
    return Ratings(record.codes, code, None if items is None else tuple(items), independent)
