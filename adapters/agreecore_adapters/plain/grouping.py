"""Parts the rows of a sheet by session, observer and tier."""

import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations
from typing import Literal

import numpy as np

from agreecore import InputError, InputFile, Ints, listing, natural_key
from agreecore_adapters.plain.roles import names_in
from agreecore_adapters.reading import Body, check_records, header_key, quoted, remarks

FIELDS = ("session", "observer", "tier")
SheetRole = Literal["sessions", "observers", "tiers"]
SHEETS_HELP = "What the sheets of a workbook are, where it has several."
_LIKELY, _SAMPLE = 12, 500


def groups(
    file: InputFile, body: Body, columns: Mapping[str, Sequence[int]], rows: Ints, fixed: Mapping[str, str]
) -> Iterator[tuple[dict[str, str], Ints]]:
    """The names of each record and which of `rows` are its own.

    Sessions stay in their order. Observers and tiers are sorted, so that the order of rows changes nothing.
    `fixed` has the names that the sheet itself stands for.
    """
    if not len(rows):
        return
    fields, keys = [], []
    for role in FIELDS:
        names, index = names_in(body, columns.get(role, ()))
        index = index[rows]
        if "" in names and len(names) > 1 and (blank := index == names.index("")).any() and not blank.all():
            _tell_of_blank(file, body, role, int(rows[blank.argmax()]))
        _warn_of_twins(file, body, role, names)
        if role != "session":
            order = sorted(range(len(names)), key=[natural_key(name) for name in names].__getitem__)
            names, index = [names[at] for at in order], np.argsort(order)[index]
        if role in fixed:
            names = ["/".join(filter(None, (fixed[role], name))) for name in names]
        fields.append(names)
        keys.append(index)
    by_key = np.lexsort(keys[::-1])
    sorted_keys = np.array(keys)[:, by_key]
    starts = np.flatnonzero(np.append(True, np.diff(sorted_keys).any(axis=0)))
    check_records(body.path, len(starts))
    for key, own in zip(sorted_keys[:, starts].T.tolist(), np.split(rows[by_key], starts[1:]), strict=True):
        yield {role: names[at] for role, names, at in zip(FIELDS, fields, key, strict=True)}, own


def _warn_of_twins(file: InputFile, body: Body, role: str, names: list[str]) -> None:
    """A slip in a name takes its rows out of their record. The core sees to names that differ in case."""
    first: dict[str, str] = {}
    for name in names:
        key = header_key(unicodedata.normalize("NFKC", name))
        if key and (twin := first.setdefault(key, name)).casefold() != name.casefold():
            text = f"the {role}s {quoted(twin)} and {quoted(name)} are kept apart. If they are one, correct the file."
            remarks(file).warn(body.path, None, text)
            return


def _tell_of_blank(file: InputFile, body: Body, role: str, index: int) -> None:
    if role != "tier":
        raise body.error(
            index, f"it names no {role}, though other rows do. Fill the {role} in, or leave the row out."
        )
    text = "it names no tier, though other rows do. Such rows were read as a tier of their own."
    remarks(file).warn(body.path, int(body.rows[index]), text)


def sheet_names(
    file: InputFile, sheets: Sequence[str], role: SheetRole | None, in_columns: Sequence[str]
) -> list[dict[str, str]]:
    """What each of the sheets that were read stands for. `in_columns` are the names that rows give."""
    if role is None:
        if len(sheets) < 2 or {"session", "observer"} <= set(in_columns):
            return [{} for _ in sheets]
        which = f"its sheets {listing(map(quoted, sheets))}"
        if "observer" not in in_columns:
            remedy = (
                "Say what they are with sheets=observers, sessions or tiers, or pick one with sheet=NAME."
            )
            raise InputError.at(file.path, None, f"{which} all hold data and name no observer. {remedy}")
        remedy = "If they are not, give sheets=tiers, or pick one with sheet=NAME."
        remarks(file).warn(file.path, None, f"{which} were read as sessions. {remedy}")
    return [{(role or "sessions").removesuffix("s"): name} for name in sheets]


def tell_of_unused(file: InputFile, body: Body, used: Sequence[int], suspect: Sequence[int] = ()) -> None:
    """Names the columns that were left out. The `suspect` ones have names that say that they may matter."""
    unused = {at for at in set(range(body.width)).difference(used) if not body.is_empty(at)}
    told, label = remarks(file), body.header.label
    if harmless := sorted(unused.difference(suspect)):
        told.note(body.path, None, f"these columns were not used: {listing(map(label, harmless))}.")
    if doubtful := sorted(unused.intersection(suspect)):
        text = f"these columns were not used, but may matter: {listing(map(label, doubtful))}."
        told.warn(body.path, None, f"{text} The options of the format can name the columns to use.")


def warn_of_observers(file: InputFile, body: Body, columns: Sequence[int]) -> None:
    """A sheet is read as one observer's, but two of these columns mostly agree, as two observers' would."""
    named = [at for at in columns if any(body.header.names[at : at + 1])][:_LIKELY]
    cells = {at: body.texts(at)[:_SAMPLE] for at in named} if len(named) > 1 else {}
    for first, second in combinations(cells, 2):
        alike = [a for a, b in zip(cells[first], cells[second], strict=True) if a == b != ""]
        if 2 * len(alike) >= len(cells[first]) and len(set(alike)) > 1:
            label, names = body.header.label, body.header.names
            remarks(file).warn(
                body.path,
                None,
                f"it was read as one observer's, but columns {label(first)} and {label(second)} mostly agree. "
                f"If they are observers, give --from ratings:observers={names[first]},{names[second]}.",
            )
            return
