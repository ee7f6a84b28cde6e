"""The table format."""

import pytest

import agreecore
from agreecore import InputError, Scheme
from tests.adapters.importing import read, told, warned
from tests.places import FIXTURES

SMOKING = [[61, 2], [6, 25]]


def table_of(study):
    (record,) = study.records
    return record.data.labels, record.data.counts.tolist()


@pytest.mark.parametrize(("name", "kappa"), [("smoking", 0.80095), ("health", 0.12834), ("cough", 0.4087)])
def test_the_published_tables(name, kappa):
    study = agreecore.read(FIXTURES / "published" / f"{name}.csv")
    assert agreecore.compare(study, statistics=["kappa"]).value("kappa") == pytest.approx(kappa, abs=5e-5)


def test_the_order_of_the_rows_is_the_scale():
    study = agreecore.read(FIXTURES / "published" / "health.csv")
    assert list(study.schemes.values()) == [Scheme(("Poor", "Fair", "Good", "Excellent"), ordered=True)]
    report = agreecore.compare(study, statistics=["weighted-kappa:weights=linear"])
    assert report.value("weighted-kappa") == pytest.approx(0.22845, abs=5e-6)


@pytest.mark.parametrize(
    "text",
    [
        "\tYes\tNo\nYes\t61\t2\nNo\t6\t25",
        "Yes\tNo\nYes\t61\t2\nNo\t6\t25",
        ",No,yes\nYes,2,61\nNo,25,6",
        "      Yes  No\nYes    61   2\nNo      6  25\n",
        "Yes No Total\nYes 61 2 63\nNo 6 25 31\nTotal 67 27 94",
        ",Yes,No,Total\nYes,61,2,63\nNo,6,25,31",
        ",Yes,No\nYes,61,2\nNo,6,25\nSum,67,27",
        ",Yes,No,Total\nYes,61,2,63\nNo,6,25,31\nTotal,67,27,",
        "first,Yes,No,All\nYes,61,2,63\nNo,6,25,31\nAll,67,27,94",
        ",,Interview\n,,Yes,No,Total\nQuestionnaire,Yes,61,2,63\n,No,6,25,31\nTotal,,67,27,94\nSource: a survey",
        ",,Interview,,Total\n,,Yes,No,\nQuestionnaire,Yes,61,2,63\n,No,6,25,31\nTotal,,67,27,94",
        "| | Yes | No |\n|---|---|---|\n| Yes | 61 | 2 |\n| No | 6 | 25 |",
        "Yes,No\n61,2\n6,25",
        "Yes,61,2\nNo,6,25",
        ",Yes,No\nYes,61.0,2.0\nNo,6.0,25.0",
    ],
)
def test_labelled_layouts(text):
    study = read(text, "table")
    assert table_of(study) == (("Yes", "No"), SMOKING)
    assert study.records[0].data.independent


@pytest.mark.parametrize("text", ["61 2\n6 25", "61,2\n6,25", ",1,2\n1,61,2\n2,6,25", "2 1\n1 2 61\n2 25 6"])
def test_numbered_layouts(text):
    assert table_of(read(text)) == (("1", "2"), SMOKING)


def test_labels_with_blanks_between_blanks():
    assert table_of(read("Yes Don't know\nYes 61 2\nDon't know 6 25")) == (("Yes", "Don't know"), SMOKING)


def test_a_table_with_no_labels_says_so_and_keeps_its_empty_codes():
    study = read("21 0 3\n0 0 0\n2 0 30")
    assert "it has no labels" in told(study)
    result = agreecore.compare(study, statistics=["kappa"]).to_dict()["results"][0]
    assert result["tables"][0]["labels"] == ["1", "2", "3"]


def test_sums_with_no_label_are_never_decided_in_silence():
    bare = "61 2 63\n6 25 31\n67 27 94"
    assert table_of(read(bare))[1] == SMOKING
    assert "totals=false" in warned(read(bare))
    assert len(table_of(read(bare, "table:totals=false"))[0]) == 3
    named = ",a,b,c\na,61,2,63\nb,6,25,31\nc,67,27,94"
    assert len(table_of(read(named))[0]) == 3
    assert "totals=true" in warned(read(named))
    assert table_of(read(named, "table:totals=true"))[1] == SMOKING


@pytest.mark.parametrize("text", ["10 10\n10 10", ",Some,All\nSome,10,10\nAll,10,10"])
def test_two_codes_are_never_one_and_its_totals(text):
    assert table_of(read(text))[1] == [[10, 10], [10, 10]]


def test_the_corner_names_the_observers():
    assert agreecore.read(FIXTURES / "table" / "totals.csv").observers == ("anna", "ben")


def test_weights_and_costs():
    study = read(";nil;-\nnil;0;1/4\n-;0,5;0")
    assert table_of(study) == (("nil", "-"), [[0, 0.25], [0.5, 0]])
    assert not study.records[0].data.independent
    assert "not whole numbers" in warned(study)


def test_empty_cells_of_a_labelled_table():
    study = read(",a,b\na,5,\nb,,7")
    assert table_of(study)[1] == [[5, 0], [0, 7]]
    assert "read as 0" in warned(study)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1 2 3\n4 5 6", "not square: it has 2 rows and 3 columns"),
        (",a,b,c\na,1,2,3\nb,4,5,6", 'not square.*Only one side has "c"'),
        ("61,2\n6", "row 2: the table is not square"),
        ("5 -1\n2 3", 'row 1: "-1" is negative'),
        (",a,b\na,1,x\nb,3,4", 'row 2: "x" is not a count'),
        ("1 1e400\n2 3", "is not a count"),
        (",Y,N\nYes,1,2\nNo,3,4", 'rows are labelled "Yes", "No", but columns "Y", "N"'),
        (",a,a\na,1,2\na,3,4", "stands twice"),
        (",a,b,Total\na,1,2,3\nb,3,4,8", "row 3: the total of row 2"),
        (',a,b\na,"1,200",3\nb,3,4', "may be a count of 1200"),
        ("a,b\nc,d", "no table of numbers"),
    ],
)
def test_bad_input(text, message):
    with pytest.raises(InputError, match=message):
        read(text, "table")
