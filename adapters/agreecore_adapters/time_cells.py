"""A time as a sheet's cell."""

from agreecore import seconds, seconds_text
from agreecore_adapters.writing import Cell


def time_cell(time: int | None, suffix: str) -> Cell:
    """Exact seconds. A number in a workbook holds 15 digits, so a longer one is text there too."""
    if time is None:
        return None
    return seconds(time) if suffix == ".xlsx" and abs(time) < 10**15 else seconds_text(time)
