"""Table 1 of Bakeman, Quera & Gnisci (2009). `D32` is the event with code D and onset 32; `_` is nil."""

from collections import Counter

import numpy as np
import pytest

import agreecore
from tests.methods.records import cells
from tests.places import FIXTURES
from tests.reference import linkers, time_grid

OBSERVER = """A1-D1 D5-D1 E13-E15 D32-D26 B45-B42 C64-C69 E83-A77 C93-A77 E110-C113 C124-A117 D147-C158
    B158-B175 B158-C158 D199-D202 C218-C216 A237-A239 C285-E275 C285-A291"""
INTERACT = """A1-D1 D5-D1 E13-E15 _-D26 D32-_ B45-B42 C64-C69 E83-A77 C93-A77 E110-C113 C124-A117 D147-A117
    B158-B175 B158-C158 D199-D202 C218-C216 A237-A239 _-E275 C285-A291"""
GSEQ = """A1-_ D5-D1 E13-E15 D32-D26 B45-B42 C64-C69 E83-A77 C93-_ E110-C113 _-A117 C124-_ D147-_ B158-C158
    B158-B175 D199-D202 C218-C216 A237-A239 _-E275 C285-A291"""
LINKED = {
    "observer": (OBSERVER, 9, 9, 0.36719),
    "observer:leftovers=together": (OBSERVER.replace("B158-C158", ""), 9, 8, 0.40611),
    "interact": (INTERACT, 8, 11, 0.30655),
    "gseq": (GSEQ, 9, 10, 0.38834),
}
TIME_UNIT = [[36, 0, 2, 4, 10], [0, 43, 17, 0, 0], [56, 5, 27, 0, 6], [11, 6, 2, 32, 0], [20, 0, 4, 8, 11]]


@pytest.fixture(scope="module")
def study():
    return agreecore.read(FIXTURES / "published" / "table1.csv")


@pytest.fixture(scope="module")
def records(study):
    def rows(events):
        times = (column // agreecore.SECOND for column in (events.onset, events.offset))
        return list(zip(events.names(), *(column.tolist() for column in times), strict=True))

    return [rows(record.data) for record in study.records]


def run(study, method):
    """The kappa, and the session's result."""
    report = agreecore.compare(study, methods=[method])
    (session,) = (result for result in report.to_dict()["results"] if result["session"] is not None)
    return report.value("kappa"), session


def test_time_unit(study):
    kappa, result = run(study, "time-unit")
    assert result["tables"] == [{"labels": list("ABCDE"), "counts": TIME_UNIT}]
    assert kappa == pytest.approx(0.37145, abs=5e-6)


def test_tolerance(study):
    kappa, result = run(study, "tolerance")
    forward, backward = (np.array(table["counts"]) for table in result["tables"])
    assert forward.trace() - np.trace(TIME_UNIT) == 20
    assert forward[2, 0] == 54
    for counts, expected in (forward, 0.4557), (backward, 0.4394):
        chance = counts.sum(axis=0) @ counts.sum(axis=1) / 300
        assert (counts.trace() - chance) / (300 - chance) == pytest.approx(expected, abs=5e-5)
    assert kappa == pytest.approx(0.44756, abs=5e-6)


@pytest.mark.parametrize("method", LINKED)
def test_linkers(study, method):
    links, agreements, disagreements, expected = LINKED[method]
    kappa, result = run(study, method)
    named = ["-".join(f"{e['code']}{e['onset']}" if e else "_" for e in link) for link in result["links"]]
    assert Counter(named) == Counter(links.split())
    (table,) = result["tables"]
    assert (np.trace(table["counts"]), np.sum(table["counts"])) == (agreements, agreements + disagreements)
    assert (table["labels"][0] is None) == (not method.startswith("observer"))
    assert kappa == pytest.approx(expected, abs=5e-6)


@pytest.mark.parametrize("method", LINKED)
def test_the_literal_linkers_give_the_same_links(records, method):
    name, _, option = method.partition(":")
    links = getattr(linkers, name)(*records, **dict([option.split("=")] if option else []))
    named = [
        "-".join(
            "_" if at is None else "{}{}".format(*rows[at]) for at, rows in zip(link, records, strict=True)
        )
        for link in links
    ]
    assert Counter(named) == Counter(LINKED[method][0].split())


def test_the_literal_grid_gives_the_same_table(records):
    assert time_grid.time_unit(*records) == cells(agreecore.Table(tuple("ABCDE"), TIME_UNIT))
    assert time_grid.tolerance(*records)[0]["C", "A"] == 54
