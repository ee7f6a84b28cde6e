"""Pairing, and --only, --skip, --merge, --tier and --codes."""

import pytest

import agreecore
from tests.running import cells, refusal, run_json, timed, write

NONE = "(none)"


def table(study, **settings):
    return cells(agreecore.compare(study, **settings).pooled[0])


def test_two_observers_with_one_session_each_are_paired_and_both_names_are_told():
    report = agreecore.compare(timed(("a tape", "x 0 5"), ("b copy", "x 0 5")))
    assert report.results[1].comparisons[0].session_names == ("tape", "copy")
    assert any('"tape" = "copy"' in note for note in report.notes)


def test_sessions_pair_by_name_or_by_position():
    study = timed(("a p", "x 0 5"), ("a q", "y 0 7"), ("b s", "x 0 5"), ("b r", "y 0 7"))
    with pytest.raises(
        agreecore.InputError, match=r"(?s)nothing to compare.*a: sessions p, q.*b: sessions s, r"
    ):
        agreecore.compare(study)
    assert table(study, pair="order") == {("x", "x"): 5, ("y", "y"): 7}


def test_a_standard_is_compared_with_each_coder_and_is_the_rows():
    study = timed(("a", "x 0 5"), ("b", "x 0 5"), ("c", "x 0 5"))
    assert [r.observers for r in agreecore.compare(study, "gseq", standard="b").pooled] == [
        ("b", "a"),
        ("b", "c"),
    ]
    assert len(agreecore.compare(study, "gseq").pooled) == 3


def test_merge_only_and_skip():
    study = agreecore.ratings({"a": "wwrrs", "b": "wrrss", "c": "sssss"})
    assert table(study, merge={"move": "w+r"}, skip={"observer": "c"}) == {
        ("move", "move"): 3,
        ("move", "s"): 1,
        ("s", "s"): 1,
    }
    assert table(study, only={"code": ["w", "r"], "observer": "a,b"}) == {
        ("w", "w"): 1,
        ("w", "r"): 1,
        ("r", "r"): 1,
    }


CRY = [
    *((f"{observer} {session} pos", "a 0 50, b 50 100") for observer in "ab" for session in ("s1", "s2")),
    *[("a s1 cry", "c 10 20"), ("b s1 cry", "c 12 22"), ("a s2 cry", "c 30 60")],
]


@pytest.mark.parametrize(
    "choice", [{}, {"only": {"tier": "cry"}}, {"skip": {"tier": "pos"}}, {"only": {"code": "c"}}]
)
def test_choosing_tiers_or_codes_does_not_change_the_rest(choice):
    report = agreecore.compare(timed(*CRY), "time-unit", **choice)
    (cry,) = (result for result in report.pooled if result.tier == "cry")
    assert cry.tables[0].counts.tolist() == [[8, 32], [2, 158]]


def test_a_session_alone_has_the_result_that_it_has_among_the_others():
    report = agreecore.compare(timed(*CRY), "time-unit", only={"session": "s2", "tier": "cry"})
    assert report.pooled[0].tables[0].counts.tolist() == [[0, 30], [0, 70]]


def test_leaving_out_sessions_pairs_no_others():
    study = timed(*((names, "x 0 5") for names in ("a s1", "a s2", "b s2", "b s3")))
    with pytest.raises(agreecore.InputError, match="nothing to compare"):
        agreecore.compare(study, skip={"session": "s2"})
    study = timed(*((f"{o} {o}{n}", f"c{n} 0 5") for o in "ab" for n in (1, 2, 3)))
    assert table(study, pair="order", skip={"session": "a1"}) == {("c2", "c2"): 5, ("c3", "c3"): 5}
    assert table(study, pair="order", only={"session": "b2"}) == {("c2", "c2"): 5}


def test_a_session_that_the_standard_did_not_code_is_in_no_result(here):
    rows = [f"{s},1,{o},x" for s, observers in (("s1", "ab"), ("s2", "bc"), ("s3", "ac")) for o in observers]
    report = run_json(
        "compare", write("r.csv", "\n".join(["session,item,observer,code", *rows])), "--standard", "a"
    )
    assert {result["session"] for result in report["results"]} == {None, "s1", "s3"}


def test_tiers_of_ratings_keep_the_disagreements_between_them():
    report = agreecore.compare(
        agreecore.ratings({"p": "abxya", "q": "axxyy"}), tiers={"one": "a,b", "two": "x,y"}
    )
    assert [result.tier for result in report.pooled] == ["one", "two"]
    assert cells(report.pooled[0]) == {("a", "a"): 1, ("b", NONE): 1, ("a", NONE): 1, (NONE, NONE): 2}


def test_an_interval_whose_code_is_left_out_is_uncoded():
    study = agreecore.ratings({"p": ["x", "y", NONE], "q": ["x", "x", NONE]}, independent=False)
    assert table(study, only={"code": "x"}, codes="x") == {("x", "x"): 1, (NONE, "x"): 1, (NONE, NONE): 1}


def test_a_star_in_a_declared_tier():
    study = timed(*((observer, "lookA 0 5, lookB 5 9, sit 0 9") for observer in "ab"))
    assert table(study, tiers={"gaze": "look*"}) == {("lookA", "lookA"): 5, ("lookB", "lookB"): 4}


@pytest.mark.parametrize("change", [{"skip": {"code": "mid"}}, {"merge": {"ends": "low+top"}}])
def test_a_scale_is_never_respaced_in_silence(change):
    study = agreecore.table(
        [[5, 1, 1, 0], [1, 5, 1, 1], [0, 1, 5, 1], [1, 0, 1, 5]], ["low", "mid", "high", "top"]
    )
    with pytest.raises(agreecore.InputError, match="--codes"):
        agreecore.compare(study, statistics="weighted-kappa", **change)


def test_a_declared_scale_keeps_the_place_of_a_code_that_is_left_out():
    study = agreecore.ratings({"p": "abcd", "q": "acdd"})
    report = agreecore.compare(study, codes="a,b,c,d,e", skip={"code": "b,e"})
    assert report.pooled[0].tables[0].scale.tolist() == [0, 1, 2, 3]


def test_codes_name_the_rows_of_a_table_that_has_no_labels(here):
    report = run_json("compare", write("t.csv", "10,2\n3,10\n"), "--from", "table", "--codes", "lo,hi")
    assert report["results"][0]["tables"] == [{"labels": ["lo", "hi"], "counts": [[10, 2], [3, 10]]}]


def test_a_declared_tier_keeps_subjects_apart():
    own = [
        (f"{observer} s {subject}", "sit 0 5, talk 2 4") for observer in "ab" for subject in ("mum", "kid")
    ]
    report = agreecore.compare(timed(*own), "time-unit", tiers={"posture": "sit"})
    assert {result.tier for result in report.pooled} == {"mum posture", "kid posture", "mum", "kid"}
    assert not any(caution.kind == "overlap" for caution in report.cautions)


def test_codes_that_differ_in_case_are_one_unless_both_are_declared():
    study = agreecore.ratings({"a": ["Sit", "sit", "sit"], "b": ["sit", "sit", "sit"]})
    assert table(study) == {("sit", "sit"): 3}
    assert any("differ only in case" in warning for warning in agreecore.compare(study).warnings)
    assert table(study, codes=["Sit", "sit"]) == {("Sit", "sit"): 1, ("sit", "sit"): 2}


def test_na_is_missing_unless_declared():
    study = agreecore.ratings({"a": ["A", "NA", "B"], "b": ["A", "NA", "B"]})
    assert table(study) == {("A", "A"): 1, ("B", "B"): 1}
    assert table(study, codes="A,NA,B")["NA", "NA"] == 1


def test_codes_give_the_tables_order_and_size():
    report = agreecore.compare(
        agreecore.ratings({"a": ["low", "high"], "b": ["low", "low"]}), codes="low,mid,high"
    )
    assert report.pooled[0].tables[0].labels == ("low", "mid", "high")


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"only": {"observer": "ana"}}, 'Did you mean "anna"'),
        ({"only": {"coder": "anna"}}, 'no field "coder"'),
        ({"skip": {"observer": "ben"}}, "only one observer"),
        ({"merge": {"m": "p+q"}}, 'no code "p"'),
        ({"merge": {"m": "x", "n": "x"}}, "goes to both"),
        ({"tiers": {"m": "x", "n": "x"}}, "more than one tier"),
        ({"standard": "bem"}, 'Did you mean "ben"'),
        ({"window": "9-3"}, "a later end"),
        ({"window": "tier:u"}, 'no tier "u"'),
        ({"unit": 0}, "unit must be"),
        ({"methods": "align"}, "is for sequence data"),
        ({"methods": "gseq:indel=z:2"}, 'no code "z"'),
    ],
)
def test_settings_that_cannot_be_met_are_refused(settings, message):
    with pytest.raises(agreecore.InputError, match=message):
        agreecore.compare(timed(("anna", "x 0 5"), ("ben", "y 0 5")), **settings)


def test_a_code_outside_the_scale_is_named_with_its_row(here):
    write("r.csv", "item,anna,ben\n1,low,low\n2,high,hgih\n")
    assert 'r.csv, row 3: the code "hgih" is not on the scale' in refusal(
        "compare", "r.csv", "--codes", "low,high"
    )


def test_an_item_rated_twice(here):
    rows = "item,observer,code\n1,a,x\n1,b,x\n2,a,y\n2,b,y\n1,a,{}\n"
    assert "r.csv, row 2 and r.csv, row 6" in refusal("compare", write("r.csv", rows.format("y")))
    report = run_json("compare", write("r.csv", rows.format("x")))
    assert report["results"][0]["tables"][0]["counts"] == [[1, 0], [0, 1]]
    assert any("twice" in warning for warning in report["warnings"])


def test_items_are_matched_by_name_across_files(here):
    write("a.csv", "item,code\n1,x\n2,y\n3,x\n")
    write("b.csv", "item,code\n4,y\n2,y\n1,x\n")
    report = run_json("compare", "a.csv", "b.csv")
    assert report["results"][0]["tables"][0]["counts"] == [[1, 0], [0, 1]]
    assert "(a: 3; b: 4)" in " ".join(report["warnings"])


def test_tables_with_their_observers_either_way_round_are_pooled(here):
    write("one.csv", "anna\\ben,y,n\ny,10,5\nn,1,20\n")
    write("two.csv", "ben\\anna,y,n\ny,10,1\nn,5,20\n")
    pooled = run_json("compare", "one.csv", "two.csv", "--standard", "ben")["results"][0]
    assert (pooled["observers"], pooled["tables"][0]["counts"]) == (["ben", "anna"], [[20, 2], [10, 40]])


def test_one_observers_files_are_joined_only_if_they_cover_different_times(here):
    head = "observer,code,onset,offset\n"
    write("one.csv", head + "a,x,0,5\nb,x,0,9\n")
    report = run_json("compare", "one.csv", write("two.csv", head + "a,x,5,9\n"), "-m", "time-unit")
    assert report["results"][0]["tables"][0]["counts"] == [[9]]
    assert "more than once" in refusal("compare", "one.csv", write("two.csv", head + "a,x,4,9\n"))
