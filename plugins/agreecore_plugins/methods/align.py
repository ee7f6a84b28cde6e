"""Alignment of untimed sequences (Needleman & Wunsch 1970; Quera, Bakeman & Gnisci 2007)."""

from pathlib import Path

import numpy as np
from attrs import field, frozen

import agreecore
from agreecore import CodeSequence, InputError, Ints, Links, Method, Table, listing, option
from agreecore_plugins.methods.alignment import Problem, best_alignment
from agreecore_plugins.methods.exact import Whole, in_proportion, whole_type

_NIL_LABEL = "nil"


@frozen
class AlignOptions:
    agreement: float = option(0.0, "The cost of pairing two events with the same code.", least=0)
    disagreement: float = option(1.0, "The cost of pairing two events with different codes.", least=0)
    omission: float = option(2.0, "The cost of leaving an event out.", least=0)
    costs: Path | None = option(
        None, "A table with the cost of each pair of codes; a row and column `nil` give the omission costs."
    )
    matrix: Table | None = field(default=None, init=False, repr=False, eq=False)

    def __attrs_post_init__(self) -> None:
        if self.costs is None:
            return
        if (self.agreement, self.disagreement) != (0, 1):
            raise ValueError(
                "costs already gives the cost of every pair. Leave agreement and disagreement out"
            )
        tables = [record.data for record in agreecore.read(self.costs, format="table").records]
        if len(tables) != 1:
            raise InputError.at(
                str(self.costs), None, "costs takes a file with one table. Remove the others."
            )
        object.__setattr__(self, "matrix", tables[0])


def link(first: CodeSequence, second: CodeSequence, options: AlignOptions) -> Links:
    """The alignment with the least cost, then the most agreements, in its own order."""
    savings = _savings(first, second, options)

    def saving(i: Ints | int, j: Ints | slice) -> Whole:
        saved: Whole = savings[first.code[i], second.code[j]]
        return saved

    start, stop = np.zeros(len(first), dtype=np.int64), np.full(len(first), len(second))
    largest = int(np.abs(savings).max(initial=0))
    problem = Problem(first.code, second.code, start, stop, saving, largest, most_pairs=False)
    return Links(*best_alignment(problem, "Split the sequences into shorter sessions.").T)


def _savings(first: CodeSequence, second: CodeSequence, options: AlignOptions) -> Whole:
    """What each pair of codes saves on leaving both out, in whole numbers."""
    costs = np.full((len(first.codes) + 1,) * 2, float(options.disagreement))
    np.fill_diagonal(costs, options.agreement)
    costs[0, :] = costs[:, 0] = options.omission
    if options.matrix is not None:
        rows, places = _places(first, second, options.matrix, str(options.costs))
        costs[np.ix_(places, places)] = options.matrix.counts[np.ix_(rows, rows)]
    values = np.unique(costs)
    whole = in_proportion(values.tolist())
    scaled: Whole = np.array(
        [whole[value] for value in values.tolist()], dtype=whole_type(max(whole.values()))
    )
    exact = scaled[values.searchsorted(costs)]
    savings: Whole = exact[1:, :1] + exact[:1, 1:] - exact[1:, 1:]
    return savings


def _places(
    first: CodeSequence, second: CodeSequence, matrix: Table, path: str
) -> tuple[list[int], list[int]]:
    """The rows of the user's matrix that apply, and where each belongs: nil at 0, then the codes."""
    row = {_NIL_LABEL if label is None else label: at for at, label in enumerate(matrix.labels)}
    used = dict.fromkeys([*first.used, *second.used])
    if _NIL_LABEL in used:
        problem = f'"{_NIL_LABEL}" stands for an omission here, but is also a code. Rename it with --merge.'
        raise InputError.at(path, None, problem)
    if missing := [f'"{code}"' for code in used if code not in row]:
        problem = f"there are no costs for {listing(missing)}. Add a row and a column for each code."
        raise InputError.at(path, None, problem)
    place = {code: at for at, code in enumerate(first.codes, 1)} | {_NIL_LABEL: 0}
    shared = [label for label in row if label in place]
    return [row[label] for label in shared], [place[label] for label in shared]


METHOD = Method(
    "align",
    "Aligns untimed sequences at the least cost; what is left goes to nil.",
    citation="Needleman & Wunsch (1970); Quera, Bakeman & Gnisci (2007)",
    kinds=("sequence",),
    options=AlignOptions,
    link=link,
    default=True,
    primary=True,
)
