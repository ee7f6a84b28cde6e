"""For formats in which a file is one observer's: several observers go into one file by name, or each into one."""

from collections.abc import Iterable, Sequence
from pathlib import PurePath

from agreecore import Record, Study, listing
from agreecore_adapters.reading import on_own_tiers
from agreecore_adapters.writing.arranging import grouped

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
