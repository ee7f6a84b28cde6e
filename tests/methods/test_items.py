from collections import Counter

import numpy as np
import pytest

from agreecore import LIMITS, CodeSequence, Comparison, Counts, InputError, Ratings, Table
from tests.methods.records import cells, tallied

CODES = ("a", "b", "c")


def tally_of(records, codes=CODES, observers=None, **fields):
    observers = observers or ("anna", "ben", "cleo", "dev", "eve")[: len(records)]
    return tallied("items", Comparison(observers, tuple(records), codes, **fields))


def patterns(panel):
    found = Counter()
    for pattern, weight in zip(panel.ratings.tolist(), panel.weights.tolist(), strict=True):
        found[tuple(pattern)] += weight
    return found


@pytest.mark.parametrize("observers", [2, 3, 5])
@pytest.mark.parametrize("items", [0, 1, 30, 601, 70_000])
def test_equal_to_counting_item_by_item(observers, items):
    columns = np.random.default_rng(items).integers(-1, len(CODES), (observers, items))
    tally = tally_of([Ratings(CODES, column) for column in columns])
    rows = list(map(tuple, columns.T.tolist()))
    assert patterns(tally.panel) == Counter(row for row in rows if max(row) >= 0)
    if observers == 2:
        assert cells(tally.tables[0]) == Counter((CODES[a], CODES[b]) for a, b in rows if min(a, b) >= 0)
    else:
        assert (tally.tables, tally.warnings, tally.undefined) == ((), (), None)


def test_items_that_one_observer_rated_are_counted_in_a_warning():
    tally = tally_of([Ratings(CODES, [0, 1, 1, 0, -1, -1]), Ratings(CODES, [0, 1, -1, 0, 1, -1])])
    assert tally.tables[0].total == 3
    assert tally.warnings == ("2 items that only one of the two rated were left out of their table.",)


def test_what_is_known_of_the_ratings_is_passed_on():
    records = [Ratings(CODES, [0, 1], independent=False), Ratings(CODES, [0, 2])]
    tally = tally_of(records, ordered=True, standard="ben")
    for counted in tally.panel, *tally.tables:
        assert (counted.independent, counted.ordered) == (False, True)
    assert (tally.panel.standard, tally.warnings) == ("ben", ())


def test_continuous_ratings_give_a_panel_and_no_table():
    codes = tuple(map(str, range(100 * LIMITS.table_codes)))
    column = np.arange(len(codes))
    tally = tally_of([Ratings(codes, column), Ratings(codes, column - 1)], codes)
    assert (tally.tables, tally.panel.total) == ((), len(codes))
    assert "200,000 values" in tally.undefined
    assert tally.warnings[0].startswith("1 item that")


def test_a_ready_table_is_its_own_tally():
    table = Table(("a", "b"), [[61, 2], [0, 25]])
    tally = tally_of([table], table.codes, ("rows", "columns"))
    assert tally.tables == (table,)
    assert patterns(tally.panel) == {(0, 0): 61, (0, 1): 2, (1, 1): 25}


def test_counts_give_a_panel_without_observers():
    tally = tally_of([Counts(CODES, [[2, 1, 0], [0, 0, 0], [0, 0, 3]])])
    assert (tally.tables, tally.panel.ratings) == ((), None)
    assert tally.panel.counts.tolist() == [[2, 1, 0], [0, 0, 3]]


def test_sequences_go_by_position_and_are_not_independent():
    tally = tally_of([CodeSequence(CODES, [0, 1]), CodeSequence(CODES, [0, 2])])
    assert cells(tally.tables[0]) == {("a", "a"): 1, ("b", "c"): 1}
    assert not tally.independent


def test_sequences_of_different_lengths_are_an_error():
    with pytest.raises(InputError, match=r"anna has 2 codes and ben has 1 code\. Use -m align"):
        tally_of([CodeSequence(CODES, [0, 1]), CodeSequence(CODES, [0])])
