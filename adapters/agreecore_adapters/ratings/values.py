"""What the cells of a ratings sheet mean: gaps, decimal commas, and the names of intervals."""

from collections.abc import Sequence

import numpy as np

from agreecore import InputFile, clean_code, listing
from agreecore_adapters.reading import Body, quoted, remarks
from agreecore_adapters.reading.numbers import parse_number

GAPS = (".", "nan", "#n/a")
"""What SPSS and SAS, pandas and Excel write for a missing value. `NA` is left to the core."""
INTERVAL = "interval "
"""Before every item's name, it says that the items are successive intervals."""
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
    numbers = [code for code in values if parse_number(code) is not None]
    if len(numbers) + len(odd) >= len(values):
        thousands = body.thousands(columns, whole=False)
        for code in numbers:
            if "," in code or "−" in code or (thousands and "." in code):
                codes[code] = f"{parse_number(code, thousands):f}"
    return [np.array([codes[cell] for cell in distinct], dtype=object)[index] for distinct, index in read]
