"""Zip and gzip, unpacked only up to the limit."""

import io
import zlib
from collections.abc import Iterator

from agreecore import LIMITS, InputError, InputFile
from agreecore_adapters.reading.limits import check_limit

_PIECE = 1 << 16


def is_zip(file: InputFile) -> bool:
    return file.data.startswith(b"PK\x03\x04")


def is_gzip(file: InputFile) -> bool:
    return file.data.startswith(b"\x1f\x8b")


def damaged(path: str) -> InputError:
    return InputError.at(
        path, None, "it is damaged, cut short or locked by a password. Save or copy it again."
    )


def _check_unpacked(path: str, size: int) -> None:
    check_limit(path, size, LIMITS.unpacked_bytes, "bytes when unpacked")


def gunzip(file: InputFile) -> bytes:
    """The unpacked bytes of a gzip file."""
    import gzip

    try:
        # Measured first, so that a bomb is refused without being held.
        with gzip.GzipFile(fileobj=io.BytesIO(file.data)) as stream:
            while stream.read(_PIECE):
                _check_unpacked(file.path, stream.tell())
            stream.seek(0)
            return stream.read()
    except (OSError, EOFError, zlib.error):
        raise damaged(file.path) from None


class Archive:
    """A zip file. `file.once(Archive)` opens it once for all importers."""

    def __init__(self, file: InputFile) -> None:
        import zipfile

        self.path = file.path
        self._faults = (
            zipfile.BadZipFile,
            zlib.error,
            OSError,
            EOFError,
            ValueError,
            RuntimeError,
            OverflowError,
        )
        try:
            self._zip = zipfile.ZipFile(io.BytesIO(file.data))
        except self._faults:
            raise damaged(self.path) from None
        self.names = tuple(self._zip.namelist())
        # zipfile never yields more than a member's stated size, and holds only deflate to a piece at a time.
        self._size = sum(member.file_size for member in self._zip.infolist())
        if any(
            m.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for m in self._zip.infolist()
        ):
            raise damaged(self.path)

    def pieces(self, name: str) -> Iterator[bytes]:
        """A member's bytes, a piece at a time."""
        _check_unpacked(self.path, self._size)
        try:
            with self._zip.open(name) as member:
                while piece := member.read(_PIECE):
                    yield piece
        except (KeyError, *self._faults):
            raise damaged(self.path) from None

    def read(self, name: str) -> bytes:
        return b"".join(self.pieces(name))
