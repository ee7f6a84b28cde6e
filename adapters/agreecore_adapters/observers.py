"""For formats in which a file is one observer's: several observers go into one file by name, or each into one."""

from collections import Counter
from collections.abc import Iterable, Sequence
from pathlib import PurePath

from agreecore import LIMITS, Record, Study, listing
from agreecore_adapters.reading import check_limit
from agreecore_adapters.writing import grouped

PER_OBSERVER = "Write a file for each observer, with the observer's name added to the file's."


def files_of(study: Study, per_observer: bool) -> dict[str, list[Record]]:
    """The records of each file, by its key in an Export."""
    if per_observer and len(study.observers) > 1:
        return grouped(study.records, lambda record: record.observer)
    return {"": list(study.records)}


def has_several(records: Iterable[Record]) -> bool:
    """Whether a file of these records has to name its observers."""
    return len({record.observer for record in records}) > 1


def name_loss(study: Study, format_name: str) -> list[str]:
    """A lone observer is not named in the file. That is a loss unless the name was only a file's name."""
    stems = {PurePath(source.path).stem for source in study.sources}
    if len(study.observers) != 1 or study.observers[0] in stems:
        return []
    return [
        f'{format_name} does not keep the name of a lone observer ("{study.observers[0]}"), '
        "who will be named after the file."
    ]


def on_own_tiers(records: Sequence[Record]) -> list[Record]:
    """Without the tiers that an observer never uses: in a shared file they may be only the others'."""
    if not has_several(records):
        return list(records)
    used = {(record.observer, record.tier) for record in records if record.size}
    coders = {observer for observer, _ in used}
    return [r for r in records if (r.observer, r.tier) in used or r.observer not in coders]


def tier_loss(records: Sequence[Record], format_name: str) -> list[str]:
    """The warning for what `on_own_tiers` will leave out when the file is read."""
    kept = {(record.observer, record.tier) for record in on_own_tiers(records)}
    lost = dict.fromkeys(f"{r.observer}/{r.tier}" for r in records if (r.observer, r.tier) not in kept)
    if not lost:
        return []
    return [
        f"One {format_name} file for several observers does not keep the tiers that one of them never used "
        f"({listing(lost, 4)}). Give per-observer=true to keep them."
    ]


def widest_bounds(records: Sequence[Record]) -> tuple[int | None, int | None]:
    """The bounds of one observer's session."""
    return (
        min((record.start for record in records if record.start is not None), default=None),
        max((record.end for record in records if record.end is not None), default=None),
    )


def check_records(path: str, number: int) -> None:
    """Where every session gets every tier, a small file can ask for many records, each as large as 20 events."""
    check_limit(path, number, LIMITS.rows // 20, "records (sessions times tiers)")


def distinct_name(wanted: str, observer: str, taken: Counter[tuple[str, str]]) -> str:
    """A name for an observer's next session: "play", then "play (2)". It is added to `taken`."""
    name = wanted
    while taken[observer, name]:
        taken[observer, wanted] += 1
        name = f"{wanted} ({taken[observer, wanted]})"
    taken[observer, name] += 1
    return name
