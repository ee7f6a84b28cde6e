"""Reads text as a file, through the core as a user's command does."""

from pathlib import Path
from tempfile import TemporaryDirectory

import agreecore
from agreecore import SECOND, InputFile
from agreecore_adapters.reading import bodies, remarks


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


def file_of(data):
    return InputFile("f", data.encode() if isinstance(data, str) else data)


def times_of(text, **options):
    file = file_of(text)
    (body,) = bodies(file, lambda header: header.has("t"), "t")
    return [t.tolist() for t in body.times(*range(1, body.width), **options)], remarks(file)
