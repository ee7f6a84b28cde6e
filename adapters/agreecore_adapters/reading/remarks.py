"""What readers tell the user about a file: warnings, notes, and refusals past a limit."""

from collections.abc import Iterable, Mapping

from attrs import define, field

from agreecore import InputError, InputFile, Record, Scheme, Study, locate


@define
class Remarks:
    """The warnings (what may be wrong) and notes (how a thing was understood) on one file."""

    warnings: list[str] = field(factory=list)
    notes: list[str] = field(factory=list)

    def warn(self, path: str, place: int | str | None, text: str) -> None:
        self.warnings.append(f"{locate(path, place)}: {text}")

    def note(self, path: str, place: int | str | None, text: str) -> None:
        self.notes.append(f"{locate(path, place)}: {text}")


def _fresh(_: InputFile) -> Remarks:
    return Remarks()


def remarks(file: InputFile) -> Remarks:
    return file.once(_fresh)


def study_of(
    file: InputFile,
    records: Iterable[Record],
    schemes: Mapping[str, Scheme] | None = None,
    standard: str | None = None,
) -> Study:
    """A Study of the records, with all that was remarked on the file."""
    told = remarks(file)
    return Study(records, schemes or {}, told.warnings, told.notes, standard)


def check_limit(path: str, number: int, limit: int, what: str) -> None:
    """Refuses a file that has more of something (`what`, in the plural) than its limit."""
    if number > limit:
        raise InputError.at(
            path, None, f"it has more than {limit:,} {what}, the most that can be read. Split it into parts."
        )


def quoted(text: str) -> str:
    """A cell or word for a message, cut short where it is long."""
    return f'"{text}"' if len(text) <= 60 else f'"{text[:57]}..."'
