"""Refuses a file that is past one of `agreecore.LIMITS`."""

from agreecore import LIMITS, InputError


def check_limit(path: str, number: int, limit: int, what: str) -> None:
    """Refuses a file that has more of something (`what`, in the plural) than its limit."""
    if number > limit:
        raise InputError.at(
            path, None, f"it has more than {limit:,} {what}, the most that can be read. Split it into parts."
        )


def check_width(path: str, width: int) -> None:
    # One more, for a trailing separator.
    check_limit(path, width - 1, LIMITS.columns, "columns")


def check_records(path: str, number: int) -> None:
    """A small file can ask for many records, and each takes the memory of about 20 events."""
    check_limit(path, number, LIMITS.records, "records (sessions times tiers)")
