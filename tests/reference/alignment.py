"""Needleman & Wunsch (1970) with the full matrix."""

from fractions import Fraction
from operator import add


def needleman_wunsch(first, second, paired, first_alone, second_alone):
    """The steps of the least total, as pairs of indices with None for nil.

    Each function gives a step's cost as a tuple of three, and tuples are compared from the left. On a tie,
    tracing back from the end, a pair comes first, then the first's event alone, then the second's.
    """
    rows, columns = len(first) + 1, len(second) + 1
    distance = [[(0, 0, 0)] * columns for _ in range(rows)]
    pointer = [[None] * columns for _ in range(rows)]
    for i in range(rows):
        for j in range(columns):
            moves = []
            if i and j:
                moves.append(((1, 1), paired(first[i - 1], second[j - 1])))
            if i:
                moves.append(((1, 0), first_alone(first[i - 1])))
            if j:
                moves.append(((0, 1), second_alone(second[j - 1])))
            for move, cost in moves:
                total = tuple(map(add, distance[i - move[0]][j - move[1]], cost))
                if pointer[i][j] is None or total < distance[i][j]:
                    distance[i][j], pointer[i][j] = total, move
    steps = []
    i, j = len(first), len(second)
    while i or j:
        up, left = pointer[i][j]
        i, j = i - up, j - left
        steps.append((i if up else None, j if left else None))
    return steps[::-1]


def align(first, second, agreement=0, disagreement=1, omission=2, costs=None):
    """Two lists of codes. `costs[a, b]` overrides a cost, with None for nil."""

    def cost(a, b):
        usual = omission if None in (a, b) else agreement if a == b else disagreement
        return Fraction(str((costs or {}).get((a, b), usual))), -(a == b), 0

    return needleman_wunsch(first, second, cost, lambda a: cost(a, None), lambda b: cost(None, b))
