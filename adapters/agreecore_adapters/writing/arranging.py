"""Records, put in the groups and the order in which a format writes them."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import TypeVar

from agreecore import InputError, Ratings, Record, listing

K = TypeVar("K", bound=Hashable)


def grouped(records: Iterable[Record], key: Callable[[Record], K]) -> dict[K, list[Record]]:
    """Records by a key, in the order in which they came."""
    groups: dict[K, list[Record]] = {}
    for record in records:
        groups.setdefault(key(record), []).append(record)
    return groups


def widest_bounds(records: Sequence[Record]) -> tuple[int | None, int | None]:
    """The bounds of one observer's session."""
    return (
        min((record.start for record in records if record.start is not None), default=None),
        max((record.end for record in records if record.end is not None), default=None),
    )


def lined_up(records: Sequence[Record]) -> tuple[list[str], list[list[str]]]:
    """The items of one session and tier, and each record's code for every one; empty where it has none."""
    check_positions(records)
    columns = []
    for record in records:
        assert isinstance(record.data, Ratings)
        items = record.data.items or [str(number) for number in range(1, len(record.data) + 1)]
        columns.append({i: code for i, code in zip(items, record.data.names(), strict=True) if code})
    rated = list(dict.fromkeys(item for column in columns for item in column))
    return rated, [[column.get(item, "") for item in rated] for column in columns]


def check_positions(records: Sequence[Record]) -> None:
    """Numbering the items of records that differ in length would pair them without a word."""
    unnamed = {len(r.data) for r in records if isinstance(r.data, Ratings) and r.data.items is None}
    if len(unnamed) > 1:
        raise InputError(
            f'In session "{records[0].session}" the observers rated {listing(sorted(unnamed))} unnamed items, '
            "which cannot be matched by position. Add a column that names the items."
        )
