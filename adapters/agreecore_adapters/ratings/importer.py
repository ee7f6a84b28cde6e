"""Reads ratings: wide, long, or one observer's own sheet."""

from collections import Counter, defaultdict
from collections.abc import Iterator

import numpy as np
from attrs import evolve, frozen

from agreecore import LIMITS, InputError, InputFile, Ratings, Record, Study, clean_code, listing, option
from agreecore_adapters.plain import roles
from agreecore_adapters.plain.detection import long_header
from agreecore_adapters.plain.grouping import (
    FIELDS,
    SHEETS_HELP,
    SheetRole,
    groups,
    sheet_names,
    tell_of_unused,
    warn_of_observers,
)
from agreecore_adapters.plain.measures import measures
from agreecore_adapters.plain.wide import (
    HEADER_HELP,
    ITEM_HELP,
    Wide,
    frequency_column,
    laid_out,
    usable_sheets,
    warn_of_sums,
    wide_header,
)
from agreecore_adapters.ratings.checks import check_layout, check_observers
from agreecore_adapters.ratings.values import INTERVAL, read_codes
from agreecore_adapters.reading import SHEET_HELP, Header, Sheet, check_limit, quoted, remarks, study_of


@frozen
class RatingsOptions:
    item: tuple[str, ...] | None = option(None, ITEM_HELP)
    code: tuple[str, ...] | None = option(
        None, "The column of codes in a long sheet. Of several, each is a tier."
    )
    observer: str | None = option(None, "The column of observers in a long sheet.")
    observers: tuple[str, ...] | None = option(
        None, "The observers' columns in a wide sheet, where it has others."
    )
    missing: tuple[str, ...] = option((), "What else stands for no rating, such as 99.")
    independent: bool | None = option(
        None, "False where the items are successive intervals of one recording."
    )
    header: bool | None = option(None, HEADER_HELP)
    sheet: str | None = option(None, SHEET_HELP)
    sheets: SheetRole | None = option(None, SHEETS_HELP)

    def __attrs_post_init__(self) -> None:
        if self.observers and (self.code or self.observer):
            raise ValueError(
                "observers is for a wide sheet, and code and observer for a long one: give one kind"
            )


def read(file: InputFile, options: RatingsOptions) -> Study:
    sheets = [_layout(file, sheet, options) for sheet in usable_sheets(file, options.sheet)]
    named = [{role for role in FIELDS if wide.names.get(role)} | {role} for wide, _, role in sheets]
    in_columns = list(set.intersection(*named))
    fixed = sheet_names(file, [wide.body.name for wide, _, _ in sheets], options.sheets, in_columns)
    records = [
        r for sheet, names in zip(sheets, fixed, strict=True) for r in _records(file, *sheet, names, options)
    ]
    return study_of(file, records)


def _layout(file: InputFile, sheet: Sheet, options: RatingsOptions) -> tuple[Wide, list[int], str]:
    """The sheet, its columns of codes, and what each of those is: an "observer", a "tier", or neither."""
    given = [*(options.item or ()), *(options.code or ()), *(options.observers or ()), options.observer or ""]
    header = None if options.header is False else long_header(sheet, list(filter(None, given)))
    header = header or wide_header(sheet, options.header)

    def column(option_name: str, name: str) -> int:
        return roles.given_column(sheet.path, header, option_name, name)

    observers = [column("observers", name) for name in options.observers or ()]
    if roles.named(header, roles.CODE + roles.RATING) and not (options.code or options.observer):
        # Beside rater1 and rater2, a column called response or category is about the item.
        observers = observers or roles.numbered_observers(header)
    taken: dict[str, list[int]] = {}
    if observers:
        taken["code"] = observers
    else:
        observer = roles.only_one(sheet.path, header, roles.named(header, roles.OBSERVER))
        if options.observer is not None:
            observer = [column("observer", options.observer)] if options.observer else []
        code = [column("code", name) for name in options.code or ()]
        code = code or roles.only_one(sheet.path, header, roles.named(header, roles.CODE + roles.RATING))
        taken = {role: columns for role, columns in (("observer", observer), ("code", code)) if columns}
    wide = laid_out(file, sheet, header, options.item, taken, options.header)
    if (at := frequency_column(sheet, header)) is not None and at not in observers and not options.item:
        wide = _repeated(file, wide, at)
    check_layout(wide)
    derived = roles.named(header, roles.DERIVED)
    columns = taken.get("code") or [at for at in wide.rest if at not in derived]
    is_wide = bool(observers) or (not taken and len(columns) > 1)
    if is_wide and not taken and (empty := [at for at in columns if wide.body.is_empty(at)]):
        columns = sorted(set(columns).difference(empty)) or columns
        text = f"these columns are empty, and were left out: {listing(map(header.label, empty))}."
        remarks(file).warn(sheet.path, None, text)
    if is_wide and not taken:
        columns = list(measures(header, columns)) or _without_factors(header, columns)
    if not columns:
        problem = "it has no column of ratings. Name it with --from ratings:code=NAME."
        raise InputError.at(sheet.path, header.row or None, problem)
    if "observer" in taken and "code" not in taken and not wide.labels:
        problem = (
            "it has a column of observers, but none of items or of codes. Give each item a row of its own,"
        )
        raise InputError.at(sheet.path, header.row, f"{problem} or name the columns with item= and code=.")
    suspect = [at for at in wide.rest if at not in derived and not (options.observers or options.code)]
    tell_of_unused(file, wide.body, [*columns, *set(range(wide.body.width)).difference(wide.rest)], suspect)
    if is_wide:
        return wide, columns, "observer"
    if "observer" not in taken and not options.code:
        warn_of_observers(file, wide.body, list(dict.fromkeys([*columns, *suspect])))
    return wide, columns, "tier" if len(columns) > 1 else ""


def _without_factors(header: Header, columns: list[int]) -> list[int]:
    factors = roles.named(header, roles.FACTOR)
    rest = [at for at in columns if at not in factors]
    return rest if len(rest) > 1 else columns


def _repeated(file: InputFile, wide: Wide, at: int) -> Wide:
    """Each row as many times as the column at this place says."""
    body, label = wide.body, wide.body.header.label(at)
    (numbers,), times = body.numbers(at, whole=True), []
    for index in wide.rows.tolist():
        if (number := numbers[index]) is None or number < 0 or number != int(number):
            cell = quoted(body.texts(at)[index])
            raise body.error(
                index, f"in column {label}, {cell} is not a count. Correct it; write 0 for none."
            )
        times.append(int(number))
    check_limit(body.path, sum(times) * (len(wide.rest) - 1), LIMITS.rows, "ratings")
    text = f"column {label} was read as the number of items that got each row's ratings."
    remarks(file).warn(body.path, None, f"{text} If it is an observer, list it in observers=.")
    rest = [other for other in wide.rest if other != at]
    return evolve(wide, labels=[], items=None, rest=rest, rows=np.repeat(wide.rows, times))


def _meanings(wide: Wide, columns: list[int], role: str, guessed: bool) -> dict[int, dict[str, str]]:
    """The observer or the tier, or both, that each column's name stands for."""
    body = wide.body
    names = {at: clean_code(wide.name(at)) for at in columns}
    if twice := [name for name, times in Counter(names.values()).items() if times > 1]:
        raise InputError.at(
            body.path, body.header.row, f"two columns are called {quoted(twice[0])}. Rename one."
        )
    if guessed and (split := measures(body.header, columns)).keys() == names.keys():
        return {at: {"observer": observer, "tier": tier} for at, (observer, tier) in split.items()}
    return {at: {role: name} if role else {} for at, name in names.items()}


def _codes(
    file: InputFile, wide: Wide, meanings: dict[int, dict[str, str]], guessed: bool, options: RatingsOptions
) -> dict[int, np.ndarray]:
    """Each column's codes. The columns of one tier are read, and checked, together."""
    tiers: defaultdict[str, list[int]] = defaultdict(list)
    for at, own in meanings.items():
        tiers[own.get("tier", "").casefold()].append(at)
    if len(tiers) > 1:
        found = listing(quoted(meanings[same[0]]["tier"]) for same in tiers.values())
        remarks(file).note(wide.body.path, None, f"these columns were read as tiers: {found}.")
    codes: dict[int, np.ndarray] = {}
    for same in tiers.values():
        columns = read_codes(file, wide.body, same, options.missing)
        if guessed and len(same) > 1:
            check_observers(file, wide, [clean_code(wide.name(at)) for at in same], columns)
        codes |= zip(same, columns, strict=True)
    if guessed:
        warn_of_sums(file, wide, list(codes))
    return codes


def _records(
    file: InputFile, wide: Wide, columns: list[int], role: str, fixed: dict[str, str], options: RatingsOptions
) -> Iterator[Record]:
    body, guessed = wide.body, role == "observer" and not options.observers
    meanings = _meanings(wide, columns, role, guessed)
    codes = _codes(file, wide, meanings, guessed, options)
    if wide.items is None and role != "observer" and (holes := np.flatnonzero(np.diff(body.rows) > 1)).size:
        text = "an empty row was skipped. If it is an item with no rating, write NA in it, or the rest shift."
        remarks(file).warn(body.path, int(body.rows[holes[0]]) + 1, text)
    rated = np.any([column != "" for column in codes.values()], axis=0)
    # A row of names alone stands for a record in which nothing was rated.
    entry = rated if wide.items is None else rated | np.array(list(map(bool, wide.items)))
    for key, rows in groups(file, body, wide.names, wide.rows, fixed):
        rows = rows if wide.items is None else rows[entry[rows]]
        items, independent = _items(file, wide, wide.items_at(rows), options)
        for at, parts in meanings.items():
            own = key | {field: "/".join(filter(None, (key[field], name))) for field, name in parts.items()}
            ratings = Ratings.of(codes[at][rows].tolist(), items, body.rows[rows], independent)
            yield Record(ratings, own["session"], own["observer"], own["tier"])


def _items(
    file: InputFile, wide: Wide, items: tuple[str, ...] | None, options: RatingsOptions
) -> tuple[tuple[str, ...] | None, bool]:
    """The items, and whether they are independent."""
    intervals = bool(set(wide.labels).intersection(roles.named(wide.body.header, roles.INTERVAL)))
    intervals |= any(roles.speaks_of_time(wide.body.header.label(at)) for at in wide.labels)
    if items and all(item.startswith(INTERVAL) for item in items):
        items, intervals = tuple(item.removeprefix(INTERVAL) for item in items), True
    if intervals and options.independent is None:
        text = "the items were read as successive intervals, which are not independent."
        remarks(file).note(wide.body.path, None, f"{text} If they are, give --from ratings:independent=true.")
    return items, not intervals if options.independent is None else options.independent
