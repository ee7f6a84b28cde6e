"""Reads text as a file, through the core as a user's command does."""

from pathlib import Path
from tempfile import TemporaryDirectory

import agreecore
from agreecore import SECOND


def read(data, format=None, name="data.csv"):
    with TemporaryDirectory() as folder:
        path = Path(folder, name)
        path.write_bytes(data.encode() if isinstance(data, str) else data)
        return agreecore.read(path, format=format)


def timed(record):
    """A record's events, in seconds."""
    data = record.data
    return list(
        zip(data.names(), (data.onset / SECOND).tolist(), (data.offset / SECOND).tolist(), strict=True)
    )


def told(study):
    return "\n".join(study.warnings + study.notes)


def warned(study):
    return "\n".join(study.warnings)
