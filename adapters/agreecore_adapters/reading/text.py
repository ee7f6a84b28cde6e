"""Bytes to text, in whatever encoding they were saved."""

import codecs
import re

from agreecore import InputError, InputFile
from agreecore_adapters.reading.remarks import remarks

# UTF-32's little-endian mark starts with UTF-16's, so it comes first.
_MARKS = (
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
_SAMPLE = 1 << 16
_BINARY = (b"PK\x03\x04", b"\x1f\x8b", b"\xd0\xcf\x11\xe0", b"%PDF-", b"\x89PNG")
_XML_ENCODING = re.compile(rb"\s*<\?xml[^>]{0,60}encoding=[\"']([\w-]{1,20})")
_UTF8_LETTER = re.compile(rb"[\xc3-\xc5][\x80-\xbf]|[\xe2-\xe9][\x80-\xbf]{2}")
# Western text has its accented letters one or two at a time; other scripts, read as Western, have runs.
_NOT_WESTERN = re.compile(rb"[\x80-\xff]{4}|[\xc0-\xff]{3}")
_RESAVE = 'Save it again as UTF-8 (in Excel, "CSV UTF-8").'


def text_of(file: InputFile) -> str:
    """The file as text, with "\\n" for every line end. It is decoded once, whoever asks."""
    return file.once(_text)


def _text(file: InputFile) -> str:
    return decode(file, file.data)


def decode(file: InputFile, data: bytes) -> str:
    """The same for bytes that were unpacked from the file."""
    if data.startswith(_BINARY):
        raise _not_text(file)
    text, encoding = _decoded(file, data)
    # DOS editors end a file with Ctrl-Z, and a failed copy pads it with zeros.
    text = text.lstrip("\ufeff").rstrip("\0\x1a")
    if "\0" in text:
        raise _not_text(file)
    file.facts["encoding"] = encoding
    if "\r" in text:
        # Python's csv module, misused on Windows, ends lines with CR CR LF.
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return text


def _not_text(file: InputFile) -> InputError:
    return InputError.at(file.path, None, "it is not a text file. Export the data as text, CSV or xlsx.")


def _decoded(file: InputFile, data: bytes) -> tuple[str, str]:
    marked = next((name for mark, name in _MARKS if data.startswith(mark)), None) or _bare_utf16(data)
    try:
        return data.decode(marked or "utf-8"), marked or "utf-8"
    except UnicodeDecodeError as error:
        line = f"line {data.count(10, 0, error.start) + 1}"
        if marked:
            problem = f"it starts as {marked.upper()} text, but is damaged or cut short here. {_RESAVE}"
            raise InputError.at(file.path, line, problem) from None
    if b"\0" in data[:_SAMPLE]:
        raise _not_text(file)
    declared = _XML_ENCODING.match(data)
    if declared and (text := _attempt(data, declared[1].decode())) is not None:
        return text, declared[1].decode().lower()
    return _legacy(file, data, line)


def _bare_utf16(data: bytes) -> str | None:
    """UTF-16 with no mark shows itself by zero bytes, nearly all on one side of each pair."""
    sample = data[:_SAMPLE].rstrip(b"\0")
    even, odd = sample[0::2].count(0), sample[1::2].count(0)
    if max(even, odd) * 16 <= len(sample) or min(even, odd) * 4 > max(even, odd):
        return None
    return "utf-16-le" if odd > even else "utf-16-be"


def _attempt(data: bytes, encoding: str) -> str | None:
    try:
        return data.decode(encoding)
    except (ValueError, LookupError):
        return None


def _legacy(file: InputFile, data: bytes, line: str) -> tuple[str, str]:
    """Text that is not Unicode does not say what it is, so the choice is always told."""
    told = remarks(file)
    text = _attempt(data, "cp1252")
    if text is not None:
        if _UTF8_LETTER.search(data) or _NOT_WESTERN.search(data):
            told.warn(file.path, line, f"read as Windows-1252, but some letters look wrong in it. {_RESAVE}")
        else:
            told.note(file.path, None, "it is not UTF-8, and was read as Windows-1252 (Western European).")
        return text, "windows-1252"
    from charset_normalizer import from_bytes

    unusual = b"\n".join(line for line in data.splitlines() if not line.isascii())[:_SAMPLE]
    for guess in from_bytes(unusual):
        if not guess.encoding.startswith("utf") and (text := _attempt(data, guess.encoding)) is not None:
            told.warn(file.path, None, f"its encoding was guessed to be {guess.encoding}. {_RESAVE}")
            return text, guess.encoding
    raise InputError.at(file.path, line, f"its encoding could not be worked out. {_RESAVE}")
