"""A letter for each code, for boxes too narrow for its name, so that colour alone need not tell codes apart."""

from collections.abc import Sequence
from string import ascii_uppercase


def initials_of(codes: Sequence[str]) -> list[str]:
    """One of the code's own letters if it is free, and never another code; none if there are too few letters."""
    free = set(ascii_uppercase).difference(code.upper() for code in codes)
    if sum(len(code) > 1 for code in codes) > len(free):
        free.clear()
    initials = []
    for code in codes:
        letters = (letter for letter in code.upper() + ascii_uppercase if letter in free)
        initials.append(code if len(code) == 1 else next(letters, ""))
        free.discard(initials[-1])
    return initials
