"""What the cells of a ratings sheet mean: gaps, decimal commas, and the names of intervals."""

import re
from collections import Counter
from collections.abc import Sequence

import numpy as np

from agreecore import InputFile, clean_code, listing
from agreecore_adapters.plain.roles import GAPS
from agreecore_adapters.reading import Body, quoted, remarks
from agreecore_adapters.reading.numbers import parse_number

INTERVAL = "interval "
"""Before every item's name, it says that the items are successive intervals."""
_RESPELT = re.compile(r",|[eE][+-]|[^ -~]")
_LIKE_GAPS = {"n/a", "n.a.", "null", "missing", "?", "-", "--", "–", "-99", "-999", "999"}


def read_codes(
    file: InputFile, body: Body, columns: Sequence[int], missing: Sequence[str]
) -> list[np.ndarray]:
    """Each column's codes, with the empty text for a gap."""
    gaps = {"", *GAPS, *(clean_code(word).casefold() for word in missing)}
    read = [body.distinct(at) for at in columns]
    cells = {cell for distinct, _ in read for cell in distinct}
    codes = {cell: "" if clean_code(cell).casefold() in gaps else cell for cell in cells}
    told, values = remarks(file), set(codes.values()) - {"", "NA"}
    if found := sorted(cell for cell in cells if cell.casefold() in GAPS):
        told.note(body.path, None, f"{listing(map(quoted, found))} was read as missing.")
    odd = sorted(code for code in values if code.casefold() in _LIKE_GAPS)
    if odd and "+" not in values and len(values) < 50:
        text = f"{listing(map(quoted, odd))} was read as a code."
        told.warn(
            body.path, None, f"{text} If it stands for no rating, give --from ratings:missing={odd[0]}."
        )
    numbers = {code for code in values if parse_number(code) is not None}
    words = values - numbers - set(odd)
    if numbers and words:
        uses = Counter(cell for distinct, index in read for cell in map(distinct.__getitem__, index.tolist()))
        stray = sum(uses[word] for word in words)
        if stray <= max(1, sum(uses[number] for number in numbers) // 50):
            word = min(words)
            row = min(int(np.argmax(index == own.index(word))) for own, index in read if word in own)
            text = f"{quoted(word)} stands among numbers, and was read as a code."
            told.warn(body.path, int(body.rows[row]), f"{text} Correct it, or name it with missing=.")
    if len(words) < len(numbers):
        thousands = body.thousands(columns, whole=False)
        for code in numbers:
            if _RESPELT.search(code) or (thousands and "." in code):
                codes[code] = f"{parse_number(code, thousands):f}"
    return [np.array([codes[cell] for cell in distinct], dtype=object)[index] for distinct, index in read]
