"""`--only`, `--skip`, `--merge`, `--tier` and `--codes`: the part of a study that is used, and its codes."""

from collections.abc import Callable, Iterable, Mapping
from fnmatch import fnmatchcase
from typing import Any

import numpy as np
from attrs import evolve, field, frozen

from agreecore.errors import InputError, counted, listing, unknown
from agreecore.model.codes import clean_code
from agreecore.model.data import Coded
from agreecore.model.study import Scheme, Study
from agreecore.preparation.joining import join_records, place_of
from agreecore.preparation.tidy import codes_by_tier, recoded, recoded_scheme, tidy_codes, tidy_names
from agreecore.preparation.tiers import declare_tiers, split_points

FIELDS = ("session", "observer", "tier", "code")
EVERY_TIER = ""

Lists = Mapping[str, tuple[str, ...]]


def _names(names: Any, separator: str = ",") -> tuple[str, ...]:
    several = (
        names.split(separator)
        if isinstance(names, str)
        else names
        if isinstance(names, Iterable)
        else [names]
    )
    return tuple(dict.fromkeys(filter(None, map(clean_code, several))))


def _lists(lists: Mapping[str, Any] | None) -> Lists:
    return {clean_code(key): _names(names) for key, names in (lists or {}).items()}


def _sums(sums: Mapping[str, Any] | None) -> Lists:
    return {clean_code(key): _names(names, "+") for key, names in (sums or {}).items()}


def _scales(codes: Any) -> Lists:
    if codes is None or isinstance(codes, Mapping):
        return _lists(codes)
    return {EVERY_TIER: names} if (names := _names(codes)) else {}


@frozen
class Selection:
    only: Lists = field(default=None, converter=_lists)
    skip: Lists = field(default=None, converter=_lists)
    merge: Lists = field(default=None, converter=_sums)
    tiers: Lists = field(default=None, converter=_lists)
    codes: Lists = field(default=None, converter=_scales)
    """The scale of each tier, or of EVERY_TIER."""

    def __attrs_post_init__(self) -> None:
        for what, lists in (("only", self.only), ("skip", self.skip)):
            for name in (name for name in lists if name not in FIELDS):
                raise unknown("field", name, FIELDS, what)
        for what in ("only", "skip", "merge", "tiers"):
            for name in (name for name, names in getattr(self, what).items() if not name or not names):
                raise InputError(f'{what}: "{name}=" needs a name before the = and at least one after it.')


def select(study: Study, selection: Selection, points_apart: bool = False) -> Study:
    """The tidy study that the selection leaves, with one record for each session, observer and tier."""
    study = tidy_names(study)
    for name in ("session", "observer"):
        study = _filter(study, selection, name)
    declared = [
        code for lists in (selection.codes, selection.tiers) for codes in lists.values() for code in codes
    ]
    study = tidy_codes(study, declared)
    study, merged = _merge_and_filter_codes(study, selection)
    tiers = {name: _names(map(merged, codes)) for name, codes in selection.tiers.items()}
    study = declare_tiers(_checked(study, "tier", tiers), tiers)
    study = _filter(split_points(study) if points_apart else study, selection, "tier")
    scales = {tier: _names(map(merged, codes)) for tier, codes in selection.codes.items()}
    return join_records(_on_scales(study, scales))


def look_up(name: str, known: Iterable[str]) -> list[str]:
    """The known names that a typed one means: itself, else those alike but for case, else those that fit its *."""
    names = list(known)
    return (
        [known for known in names if name in (known, clean_code(known))]
        or [known for known in names if known.casefold() == name.casefold()]
        or [known for known in names if "*" in name and fnmatchcase(known, name.replace("[", "[[]"))]
    )


def _filter(study: Study, selection: Selection, name: str) -> Study:
    if name not in selection.only and name not in selection.skip:
        return study
    known = dict.fromkeys(getattr(record, name) for record in study.records)

    def meant(typed: Iterable[str], flag: str) -> set[str]:
        for missing in (one for one in typed if not look_up(one, known)):
            raise unknown(name, missing, known, flag)
        return {found for one in typed for found in look_up(one, known)}

    kept = meant(selection.only[name], "only") if name in selection.only else set(known)
    kept -= meant(selection.skip.get(name, ()), "skip")
    if not kept:
        raise InputError(f"--only and --skip leave no {name}. There are: {listing(known)}.")
    gone = [one for one in known if one not in kept]
    notes = [f"Left out as asked, {counted(len(gone), name)}: {listing(gone)}."] if gone else []
    return evolve(study, records=(r for r in study.records if getattr(r, name) in kept)).told(notes=notes)


def _all_codes(study: Study) -> dict[str, None]:
    declared = [scheme.codes for scheme in study.schemes.values()]
    return dict.fromkeys(code for codes in (*codes_by_tier(study).values(), *declared) for code in codes)


def _checked(study: Study, flag: str, lists: Lists) -> Study:
    """Refuse a list none of whose codes occur. A rare code may well be absent, so one alone is a warning."""
    known = _all_codes(study) if lists else {}
    for name, codes in lists.items():
        absent = [code for code in codes if not look_up(code, known)]
        if absent and len(absent) == len(codes) and flag != "skip":
            raise unknown("code", absent[0], known, f"{flag} {name}")
        if absent:
            study = study.told([f"{flag} {name}: nobody used {listing(absent)}. Check the spelling."])
    return study


def _merge_and_filter_codes(study: Study, selection: Selection) -> tuple[Study, Callable[[str], str | None]]:
    """The study, and what became of each code. --only and --skip may name a code before or after a merge."""
    if not (selection.merge or "code" in selection.only or "code" in selection.skip):
        return study, lambda code: code
    study = _checked(study, "merge", selection.merge)
    known = _all_codes(study)
    merged: dict[str, str] = {}
    for new, codes in selection.merge.items():
        for code in (found for typed in codes for found in look_up(typed, known) or [typed]):
            if merged.setdefault(code, new) != new:
                raise InputError(f'merge: "{code}" goes to both "{merged[code]}" and "{new}". Keep one.')
    picked: dict[str, set[str]] = {}
    for flag, lists in (("only", selection.only), ("skip", selection.skip)):
        if "code" in lists:
            study = _checked(
                study, flag, {"code": tuple(c for c in lists["code"] if c not in selection.merge)}
            )
            named = {
                found
                for code in lists["code"]
                for found in look_up(code, [*known, *selection.merge]) or [code]
            }
            picked[flag] = named | {code for code, new in merged.items() if new in named}

    def rename(code: str) -> str | None:
        dropped = code in picked.get("skip", ()) or code not in picked.get("only", (code,))
        return None if dropped else merged.get(code, code)

    notes = [f"Merged as asked: {new} = {' + '.join(codes)}." for new, codes in selection.merge.items()]
    if gone := [code for code in known if rename(code) is None]:
        notes.append(f"Left out as asked, {counted(len(gone), 'code')}: {listing(gone)}.")
    schemes = {tier: recoded_scheme(scheme, rename) for tier, scheme in study.schemes.items()}
    records = (recoded(record, rename) for record in study.records)
    return evolve(study, records=records, schemes=schemes).told(notes=notes), rename


def _on_scales(study: Study, scales: Lists) -> Study:
    """Give the tiers the scales that were declared, and refuse a code that is not on its tier's scale."""
    if not scales:
        return study
    by_tier = dict.fromkeys(study.tiers, scales[EVERY_TIER]) if EVERY_TIER in scales else {}
    for tier in (tier for tier in scales if tier != EVERY_TIER):
        if not look_up(tier, study.tiers):
            raise unknown("tier", tier, study.tiers, "codes")
        by_tier |= dict.fromkeys(look_up(tier, study.tiers), scales[tier])
    for record in (record for record in study.records if record.tier in by_tier):
        data, scale = record.data, dict.fromkeys(by_tier[record.tier])
        for code in (code for code in data.used if code not in scale):
            place = record.source or record.kind
            if isinstance(data, Coded):
                place = place_of(record, int(np.argmax(data.code == data.codes.index(code))))
            raise InputError(
                f'{place}: the code "{code}" is not on the scale ({listing(scale)}). '
                f'Correct it, add it to --codes, or leave it out with --skip "code={code}".'
            )
    return evolve(
        study, schemes={**study.schemes, **{t: Scheme(codes, ordered=True) for t, codes in by_tier.items()}}
    )
