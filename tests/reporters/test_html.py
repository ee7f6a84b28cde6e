"""What the page holds, for every kind of data."""

import base64
import json
import re
import zlib

import numpy as np
import pytest

import agreecore
from tests.places import FIXTURES, REAL, needs_real_files
from tests.reporters.studies import ONE_SESSION, published, random_study, study_of


def data_of(page):
    blocks = re.findall(r'id="sheet-\d+-data">([^<]*)<', page)
    return [json.loads(zlib.decompress(base64.b64decode(block))) for block in blocks]


def test_the_verdict_comes_first_and_the_page_is_always_the_same():
    page = published("table1", require="kappa>=0.7").render("html")
    marks = [
        "NOT MET",
        "<b>0.45</b>",
        "few links",
        'id="linkage"',
        'class="matrix"',
        "worst first",
        "SHA-256",
    ]
    places = [page.index(mark, page.index("<body>")) for mark in marks if mark != "few links"]
    assert places == sorted(places)
    assert "few links" in page
    assert page == published("table1", require="kappa>=0.7").render("html")
    assert "default-src &#39;none&#39;" in page
    assert not re.search("https?:", page)


def test_each_cell_is_the_sum_of_its_list():
    report = agreecore.compare(random_study(sessions=3))
    (data,) = data_of(report.render("html"))
    order = ["tolerance", "gseq", "time-unit", "observer", "interact"]
    tables = [t for name in order for result in report.pooled if result.method == name for t in result.tables]
    for table, matrix in zip(tables, data["matrices"], strict=True):
        listed = np.diag(table.counts.diagonal())
        for own in matrix["sessions"]:
            sizes = np.array(own["spans"][1::2]) / 1e6 if table.unit == "seconds" else 1
            np.add.at(listed, (own["row"], own["column"]), sizes)
        assert listed == pytest.approx(table.counts)
        assert not matrix["remark"]


@pytest.mark.parametrize(
    "name",
    [
        "published/cough",
        "counts/moods",
        "ratings/wide",
        "ratings/measurements",
        "events/sequence",
        "events/timed",
    ],
)
@pytest.mark.parametrize("statistics", [None, "percent-agreement", "krippendorff-alpha"])
def test_every_kind_of_data_with_any_statistic(name, statistics):
    study = agreecore.read(FIXTURES / f"{name}.csv", format="counts" if "counts" in name else None)
    report = agreecore.compare(study, statistics=statistics)
    page = report.render("html")
    assert page.count("<h4>Every statistic") == len({(r.tier, r.observers) for r in report.pooled})
    assert not re.search(r">\s*(None|nan)\s*<", page)


def test_an_undefined_result_gives_its_reason():
    points = study_of([("a", "x", 1, 1), ("a", "y", 5, 5), ("b", "x", 1, 1)], ONE_SESSION)
    assert "point events have no duration" in agreecore.compare(points, "time-unit").render("html")


def test_large_matrices_and_lists_are_cut_and_say_so(monkeypatch):
    monkeypatch.setattr("agreecore_plugins.reporters.html.page.LISTED_ITEMS", 100)
    first = [f"c{at % 300}" for at in range(3000)]
    page = agreecore.compare(
        agreecore.ratings({"a": first, "b": [*first[:1500], *first[:1500][::-1]]})
    ).render("html")
    assert "Only the 40 codes with the most disagreement are drawn, of 300." in page
    assert page.count("<tr data-place") == 40
    (matrix,) = data_of(page)[0]["matrices"]
    assert len(matrix["sessions"][0]["items"]) == 300
    assert "too many to hold" in matrix["remark"]


def test_options():
    page = published("table1").render("html:title=Wave <2>,sensitivity=false")
    assert "<h1>Wave &lt;2&gt;</h1>" in page
    assert "tolerance matters" not in page


@needs_real_files
@pytest.mark.parametrize(
    ("files", "steer"),
    [
        ("mice_*", "share of events matched"),
        ("pair_flesh_*", "tolerance too wide"),
        ("pair_inside_*", "partly double-coded"),
    ],
)
def test_misleading_numbers_of_real_pairs_are_marked(files, steer):
    page = agreecore.compare(agreecore.read(*sorted(REAL.glob(f"*/{files}")))).render("html")
    assert steer in page[page.index('id="verdict"') : page.index('id="warnings"')]


def test_pass_or_fail_stands_beside_the_value_that_was_tested():
    report = agreecore.compare(random_study(tiers=2), require="kappa>=0.5")
    table = report.render("html").partition('id="headlines"')[2].partition("</table>")[0]
    for tier in ("t1", "t2"):
        assert f"time-unit kappa {report.value('kappa', method='time-unit', tier=tier):.2f}" in table


def test_a_codes_kappa_is_not_rounded_onto_the_threshold_that_it_fails():
    """Both codes have a kappa of (0.849 - 0.5) / 0.5."""
    report = agreecore.compare(agreecore.table([[849, 151], [151, 849]]), require=["code-kappas>=0.7"])
    table = re.search(r'(?s)<table class="plain by-code">.*?</table>', report.render("html"))[0]
    assert re.findall("<b>(.*?)</b>", table) == ["0.698", "0.698"]
