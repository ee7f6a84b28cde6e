import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import agreecore
from agreecore.model import time
from agreecore.output.text import guard_cell

spans = st.lists(
    st.tuples(st.integers(0, 30), st.integers(0, 8)).map(lambda s: (s[0], s[0] + s[1])), max_size=8
)


def units(stretches):
    return {unit for start, end in stretches for unit in range(start, end)}


@given(spans)
def test_a_union_covers_the_same_units_in_stretches_that_stand_apart(given_spans):
    joined = time.union(given_spans)
    assert units(joined.tolist()) == units(given_spans)
    assert (joined[1:, 0] > joined[:-1, 1]).all()


@given(spans, spans)
def test_cutting_to_a_window_keeps_just_the_time_and_points_inside(own, marked):
    window = time.union(marked)
    events = agreecore.Events.of([f"c{n}" for n in range(len(own))], [s for s, _ in own], [e for _, e in own])
    cut = events.within(window)
    for number, (start, end) in enumerate(own):
        pieces = [
            (s, e) for c, s, e in zip(cut.names(), cut.onset, cut.offset, strict=True) if c == f"c{number}"
        ]
        if start == end:
            assert pieces == [(start, end)] * any(a <= start <= b for a, b in window)
        else:
            assert units(pieces) == units([(start, end)]) & units(marked)
            assert all(s < e for s, e in pieces)


@pytest.mark.parametrize(
    ("codes", "ordered"),
    [("10 9 8.5 -1", "-1 8.5 9 10"), ("s10 s2 S1", "S1 s2 s10"), ("b 10 9", "9 10 b")],
)
def test_codes_stand_in_numeric_else_natural_order(codes, ordered):
    assert agreecore.code_order(codes.split()) == tuple(ordered.split())


@pytest.mark.parametrize(
    ("value", "code"),
    [(" a\xa0", "a"), ("1.0", "1"), (1.0, "1"), ("1.10", "1.10"), ("e\u0301", "é"), (np.nan, ""), (None, "")],
)
def test_clean_code(value, code):
    assert agreecore.clean_code(value) == code


def test_events_are_ordered_and_cannot_be_changed():
    events = agreecore.Events.of(["b", "a", "c", "a"], [1, 1, 0, 1], [3, 3, 9, 2])
    assert events.names() == ["c", "a", "a", "b"]
    with pytest.raises(ValueError, match="read-only"):
        events.onset[0] = 5


@given(st.integers(-(10**16), 10**16))
def test_a_time_prints_exactly(microseconds):
    from fractions import Fraction

    assert Fraction(agreecore.seconds_text(microseconds)) * 10**6 == microseconds


@given(st.text("'=+-@1.a \t\r", max_size=6))
def test_a_guarded_cell_reads_back_and_is_no_formula(text):
    guarded = guard_cell(text)
    assert agreecore.unguard_cell(guarded) == text
    if guarded.lstrip().startswith(tuple("=+-@")):
        assert float(guarded) <= 0


def test_a_negative_number_is_not_guarded():
    assert (guard_cell("-1"), guard_cell("=1+1")) == ("-1", "'=1+1")


def test_control_characters_are_spelt_out():
    assert agreecore.printable("a\x1b[31m\né") == "a\\x1b[31m\\né"
