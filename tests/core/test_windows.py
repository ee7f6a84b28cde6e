"""The window, the unit, gaps, points and overlaps. Expected tables are worked by hand."""

import pytest

import agreecore
from tests.running import cells, timed

NONE = "(none)"


def seconds(study, **settings):
    return {r.tier: cells(r) for r in agreecore.compare(study, "time-unit", **settings).pooled}


def warnings(study, **settings):
    return " ".join(agreecore.compare(study, "time-unit", **settings).warnings)


def test_the_window_spans_the_tiers_in_common_and_no_others():
    study = timed(
        ("a s t", "x 10 20"),
        ("b s t", "x 10 18"),
        ("a s u", "y 5 6"),
        ("b s u", "y 5 30"),
        ("a s notes", "z 0 99"),
    )
    assert seconds(study)["t"] == {("x", "x"): 8, ("x", NONE): 2, (NONE, NONE): 15}
    assert 'only a has it: tier "notes"' in warnings(study)


def test_a_third_observer_does_not_change_a_pair():
    pair = [("a", "x 0 10, y 10 20"), ("b", "x 0 12, y 12 20")]
    alone, among = (agreecore.compare(timed(*own), "time-unit") for own in (pair, [*pair, ("c", "z 0 90")]))
    assert among.pooled[0].tables == alone.pooled[0].tables


def test_declared_bounds_that_differ_give_the_shared_part_and_a_warning():
    study = timed(("a", "x 0 50"), ("b", "x 20 40"), a=(0, 60), b=(10, 100))
    assert seconds(study)["t"] == {("x", "x"): 20, ("x", NONE): 20, (NONE, NONE): 10}
    assert "Declared bounds differ" in warnings(study)
    assert "outside the window is left out: 10 s by a" in warnings(study)


def test_declared_bounds_that_do_not_meet_are_an_error():
    with pytest.raises(agreecore.InputError, match="do not meet"):
        seconds(timed(("a", "x 0 5"), ("b", "x 20 40"), a=(0, 10), b=(10, 100)))


@pytest.mark.parametrize(
    ("window", "table"),
    [
        ("shared", {("x", "x"): 10, ("y", "y"): 10}),
        ("0:45-1:10", {("x", "x"): 5, ("y", "y"): 10, ("y", NONE): 10}),
        ((45, 55), {("x", "x"): 5, ("y", "y"): 5}),
        ("tier:blocks", {("x", NONE): 5, ("x", "x"): 2, ("y", "y"): 3}),
        ("tier:blocks@b", {("x", "x"): 2, ("y", "y"): 3}),
    ],
)
def test_other_windows(window, table):
    study = timed(
        ("a", "x 0 50, y 50 100"),
        ("b", "x 40 50, y 50 60"),
        ("b s blocks", "_ 48 53"),
        ("c s blocks", "k 0 5"),
    )
    assert seconds(study, window=window, only={"tier": "t"}) == {"t": table}


def test_a_window_far_past_the_coding_is_told_unless_the_bounds_vouch_for_it():
    records = ("a", "x 0 50"), ("b", "x 0 40")
    assert "reaches well past" in warnings(timed(*records), window="0-500")
    assert "reaches well past" not in warnings(timed(*records, a=(0, 600)), window="0-500")
    assert "reaches well past" not in warnings(timed(*records), window="0-52")
    with pytest.raises(agreecore.InputError, match="coded 0-50 s"):
        seconds(timed(*records), window="400-500")


def test_a_partly_double_coded_tier_is_told_with_the_kappa_of_the_shared_stretch():
    report = agreecore.compare(timed(("a", "x 0 50, y 50 100"), ("b", "x 40 50, y 50 60")))
    (caution,) = (caution for caution in report.cautions if caution.kind == "partial")
    assert caution.facts["kappa"] == 1
    assert "--window" in caution.text
    assert caution.text in report.warnings


def test_one_session_cut_short_among_many_is_told():
    whole = [(f"{observer} {session}", "x 0 50, y 50 100") for observer in "ab" for session in range(9)]
    report = agreecore.compare(
        timed(*whole, ("a last", "x 0 50, y 50 100"), ("b last", "x 0 30")), "time-unit"
    )
    assert [(c.kind, c.facts["sessions"], c.facts["kappa"]) for c in report.cautions] == [
        ("partial", ["last"], 1)
    ]


def test_a_tier_left_empty_in_a_coded_session_is_uncoded_time():
    study = timed(
        ("a 1 t", "x 0 10"), ("b 1 t", "x 0 10"), ("a 1 u", "y 0 4"), ("b 1 u", "y 0 4"),
        ("a 2 t", "x 0 10"), ("b 2 t", "x 0 10"), ("a 2 u", "y 0 3"), ("a 3 t", "x 0 10"),
    )  # fmt: skip
    assert seconds(study)["u"] == {("y", "y"): 4, ("y", NONE): 3, (NONE, NONE): 13}
    assert 'only a coded it: session "3"' in warnings(study)


def test_the_unit_rounds_times_first():
    study = timed(("a", "x 0 4.5, y 4.5 10"), ("b", "x 0.4 5.4, y 5.4 9.6"))
    assert seconds(study, unit=1)["t"] == {("x", "x"): 5, ("y", "y"): 5}


def test_a_state_that_rounding_shrinks_is_told_and_still_linked():
    study = timed(("a", "x 0 5, y 5 5.2, x 5.2 10"), ("b", "x 0 10"))
    report = agreecore.compare(study, ["time-unit", "gseq"], unit=1)
    assert cells(report.pooled[0]) == {("x", "x"): 10}
    assert cells(report.pooled[1])["y", None] == 1
    assert any("too short for the unit" in warning for warning in report.warnings)


def test_points_among_states_are_a_tier_of_their_own():
    study = timed(("a", "x 0 10, p 3 3, p 10 10"), ("b", "x 0 10, p 3.2 3.2"))
    report = agreecore.compare(study, ["time-unit", "gseq"])
    assert "--unit" in report.estimate("kappa", method="time-unit", tier="t points").undefined
    assert cells(report.pooled[3]) == {("p", "p"): 1, ("p", None): 1}
    assert seconds(study, unit=1)["t"] == {("x", "x"): 10}
    assert seconds(study, unit=1)["t points"] == {("p", "p"): 1, ("p", NONE): 1, (NONE, NONE): 9}


def test_overlapping_codes_are_combinations_until_tiers_are_declared():
    study = timed(("a", "sit 0 5, stand 5 10, talk 2 7"), ("b", "sit 0 5, stand 5 10, talk 2 5"))
    assert seconds(study)["t"][("stand+talk", "stand")] == 2
    assert '--tier "set1=sit,stand" --tier "set2=talk"' in warnings(study)
    assert seconds(study, tiers={"posture": ["sit", "stand"]}) == {
        "posture": {("sit", "sit"): 5, ("stand", "stand"): 5},
        "t": {("talk", "talk"): 3, ("talk", NONE): 2, (NONE, NONE): 5},
    }


def test_sessions_pool_by_adding_tables_with_different_categories():
    study = timed(("a 1", "x 0 4, y 2 4"), ("b 1", "x 0 4"), ("a 2", "y 0 3"), ("b 2", "y 0 1"))
    (pooled,) = agreecore.compare(study, "time-unit").pooled
    assert pooled.tables[0].labels == ("x", "y", "x+y", NONE)
    assert cells(pooled) == {("x", "x"): 2, ("x+y", "x"): 2, ("y", "y"): 1, ("y", NONE): 2}


def test_one_code_and_short_events_are_told():
    study = timed(("a", "x 0 1, x 10 11, x 30 31"), ("b", "x 0 1, x 10 11"))
    cautions = {caution.kind: caution.facts for caution in agreecore.compare(study).cautions}
    assert (cautions["one-code"]["matched"]["gseq"], cautions["one-code"]["events"]) == (4, 5)
    assert "observer" not in cautions["one-code"]["matched"]
    assert cautions["short-events"]["median"] == 1
    assert cautions["short-events"]["suggested"] <= 0.5


@pytest.mark.parametrize(
    ("sample", "expected"),
    [
        ("momentary", {"t": ["x", "y", NONE, "x"]}),
        ("partial", {"x": ["yes", "yes", "no", "yes"], "y": ["no", "yes", "yes", "no"]}),
        ("whole", {"x": ["yes", "no", "no", "no"], "y": ["no", "no", "no", "no"]}),
    ],
)
def test_timed_events_as_interval_ratings(sample, expected):
    events = "x 0 12, y 12 25, x 31 40"
    report = agreecore.compare(timed(("a", events), ("b", events)), interval=10, sample=sample)
    assert {r.tier: r.data.names() for r in report.study.records if r.observer == "a"} == expected
    assert not report.pooled[0].tally.independent
