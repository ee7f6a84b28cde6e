"""The csv and xlsx reporters, and simulations in every reporter for reading."""

import pytest

import agreecore
from agreecore.simulation import simulate
from tests.reporters.studies import (
    coded,
    csv_rows,
    published,
    section,
    sheet_rows,
    study_of,
    table_rows,
    workbook,
)


def test_csv_has_one_row_for_each_statistic(here):
    report = published("table1", methods=["gseq"], statistics=["kappa", "kappa-max"])
    report.write("out.tsv")
    rows = csv_rows((here / "out.tsv").read_text(encoding="utf-8"), "\t")
    assert [(row["session"], row["statistic"]) for row in rows] == [
        (s, n) for s in ("", "1") for n in ("kappa", "kappa-max")
    ]
    assert float(rows[0]["value"]) == pytest.approx(0.38834, abs=1e-5)
    assert rows[1]["value"] == ""
    assert "nil" in rows[1]["undefined"]


def test_the_workbook_of_the_papers_example():
    book = workbook(published("table1").render("xlsx"))
    assert {"summary", "matrices", "per-code", "disagreements", "settings", "warnings"} <= set(
        book.sheetnames
    )
    assert {sheet.freeze_panes for sheet in book} == {"A2"}
    summary = sheet_rows(book["summary"])
    assert [row["method"] for row in summary if row["go_by"]] == ["tolerance", "gseq"]
    assert [row["value"] for row in summary] == pytest.approx(
        [0.44756, 0.38834, 0.37145, 0.36719, 0.30655], abs=1e-5
    )
    assert summary[1]["caution"] == "few links"
    assert ("C", 56, 5, 27, 0, 6) in [row[:6] for row in book["matrices"].values]
    assert len(sheet_rows(book["disagreements"])) == 10
    kappas = [row["value"] for row in sheet_rows(book["per-code"]) if row["method"] == "gseq"]
    assert len(kappas) == 5
    assert kappas == sorted(kappas)
    assert [len(row["sha256"]) for row in sheet_rows(book["settings"]) if row["setting"] == "input"] == [64]


def test_the_workbook_of_a_study():
    rows = [
        r
        for s in range(4)
        for n in ("expert", "bo")
        for r in coded(n, f"s{s}", wrong=30 * (n == "bo" and s == 2))
    ]
    report = agreecore.compare(
        study_of(rows), methods=["time-unit"], standard="expert", require=["kappa>=0.7"]
    )
    book = workbook(report.render("xlsx"))
    assert sheet_rows(book["coders"]) == [{"coder": "bo", "result": "fail", "tests": 1, "failed": 1}]
    assert sheet_rows(book["requirements"])[0]["value"] == pytest.approx(0.625)
    assert [(row["session"], row["value"]) for row in sheet_rows(book["sessions"]) if row["clearly_low"]] == [
        ("s2", pytest.approx(-0.5))
    ]


@pytest.mark.parametrize("reporter", ["text", "markdown", "csv", "xlsx", "disagreements"])
def test_the_same_data_give_the_same_bytes(reporter):
    assert published("table1").render(reporter) == published("table1").render(reporter)


@pytest.fixture(scope="module")
def simulation():
    return simulate(
        codes=[5, 10], variability=["low", "medium"], accuracy=[0.75, 1], replications=20, length=200
    )


def test_a_simulation_as_text(simulation):
    text = str(simulation)
    assert max(map(len, text.splitlines())) < 80
    rows = table_rows(section(text, "Mean kappa"))
    assert rows[0][3:] == ["time-unit", "tolerance", "observer", "interact", "gseq"]
    first = simulation.outcomes[0]["gseq"]
    assert rows[1][-1] == f"{first.kappa:.3f}({1000 * first.kappa_se:.0f})"
    assert rows[9][::5] == ["All", f"{sum(own['gseq'].kappa for own in simulation.outcomes) / 8:.3f}"]
    assert table_rows(section(text, "Mean agreement"))[2] == ["5", "low", *["100%"] * 6]
    assert "| 10 | medium | 100% | 1.000(0) |" in simulation.render("markdown")


def test_a_simulation_as_sheets(simulation):
    kappas = [own[method].kappa for own in simulation.outcomes for method in own]
    assert [float(row["kappa"]) for row in csv_rows(simulation.render("csv"))] == kappas
    book = workbook(simulation.render("xlsx"))
    assert [row["kappa"] for row in sheet_rows(book["conditions"])] == pytest.approx(kappas)
    assert sheet_rows(book["overall"])[0]["kappa"] == pytest.approx(sum(kappas[::5]) / 8)
