"""Times as a format holds them: in a sheet's cell, or in whole steps."""

from agreecore import Ints, seconds, seconds_text

Cell = str | int | float | None


def time_cell(time: int | None, suffix: str) -> Cell:
    """Exact seconds. A number in a workbook holds 15 digits, so a longer one is text there too."""
    if time is None:
        return None
    return seconds(time) if suffix == ".xlsx" and abs(time) < 10**15 else seconds_text(time)


def rounded(times: Ints, step: int) -> Ints:
    """Times in whole steps of so many microseconds; halves go up."""
    return (2 * times + step) // (2 * step)
