"""--require, drift and sensitivity."""

import pytest

import agreecore
from tests.places import FIXTURES
from tests.running import refusal, run, timed

TABLE_1 = FIXTURES / "published" / "table1.csv"


@pytest.mark.parametrize(
    ("requirement", "status"),
    [
        ("kappa>=0.37", 0),
        ("kappa>=0.38", 1),
        ("gseq.kappa>=0.38", 0),
        ("tolerance.kappa > .45", 1),
        ("percent-agreement>=49%", 0),
    ],
)
def test_the_exit_status_follows_the_papers_kappas(requirement, status):
    result = run(
        "compare", TABLE_1, "-m", "interact", "-s", "kappa-max", "--require", requirement, "-r", "json"
    )
    assert result.exit_code == status
    assert ("NOT MET" if status else "Met") + f": {requirement}" in result.stderr


def test_each_coder_passes_or_fails_against_the_standard():
    study = agreecore.ratings({"good": "aabb", "expert": "aabb", "poor": "abab"})
    report = agreecore.compare(study, standard="expert", require="kappa>=0.7")
    assert {v.observers[1]: v.passed for v in report.verdicts} == {"good": True, "poor": False}
    assert not report.passed


@pytest.mark.parametrize("requirement", ["kappa>=-1", "kappa<2"])
def test_an_undefined_value_does_not_pass(requirement):
    (verdict,) = agreecore.compare(agreecore.ratings({"a": "xx", "b": "xx"}), require=requirement).verdicts
    assert not verdict.passed
    assert verdict.undefined


def test_a_value_on_the_threshold_meets_it():
    study = agreecore.table([[17, 3], [3, 17]])  # Kappa is exactly 0.7.
    assert [v.passed for v in agreecore.compare(study, require=["kappa>=0.7", "kappa>0.7"]).verdicts] == [
        True,
        False,
    ]


def test_a_requirement_uses_the_options_that_were_given():
    report = agreecore.compare(
        agreecore.read(TABLE_1), "tolerance:tolerance=0", require="tolerance.kappa>=0.4"
    )
    assert [round(v.value, 5) for v in report.verdicts] == [0.37145]


@pytest.mark.parametrize(
    ("requirement", "message"), [("kappa", "in quotes"), ("kapa>=1", '"kappa"?'), ("gsq.kappa>=1", '"gseq"?')]
)
def test_a_bad_requirement_is_refused(requirement, message):
    assert message in refusal("compare", TABLE_1, "--require", requirement)


def drift(errors):
    """Sessions of 100 s in which the second observer is late by these many seconds: kappa is 1 - late / 50."""
    records = [
        (f"{observer} s{number}", f"x 0 {change}, y {change} 100")
        for number, late in enumerate(errors, 1)
        for observer, change in (("a", 50), ("b", 50 + late))
    ]
    (found,) = agreecore.compare(timed(*records), "time-unit", "percent-agreement").drift
    assert found.values == pytest.approx([1 - late / 50 for late in errors])
    return found


def test_drift_marks_a_session_that_falls_clearly_below_the_rest():
    found = drift([2, 3, 1, 30, 2, 4, 1, 2, 3, 2, 5])
    assert (found.low, found.falling) == (("s4",), False)
    assert found.sessions[-2:] == ("s10", "s11")


def test_drift_tells_a_steady_decline_and_leaves_noise_alone():
    assert drift([1, 2, 4, 5, 8, 9, 12, 14]).falling
    steady = drift([2, 2, 2, 2, 4, 2, 2, 2])
    assert (steady.low, steady.falling) == ((), False)


def test_sensitivity_runs_from_time_unit_kappa_to_the_published_one():
    (curve,) = agreecore.compare(agreecore.read(TABLE_1), "tolerance", sensitivity=[0]).sensitivity()
    assert curve.tolerances == (0, 2)
    assert curve.values == pytest.approx([0.37145, 0.44756], abs=1e-5)
