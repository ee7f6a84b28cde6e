"""`agreecore expect`: Gardner's model, run forwards."""

import json

import numpy as np
import pytest
from click.testing import CliRunner

from agreecore.cli.main import main
from tests.reference.chance_models import gardner_table, independent_counts, kappa_from
from tests.statistics.calls import close, printed


def expect(words):
    return CliRunner().invoke(main, ["expect", *words.split()])


def values(words):
    rows = json.loads(expect(f"{words} -r json").stdout)["results"]
    return [found["value"] for row in rows for found in row["statistics"]]


def test_bakemans_example():
    assert values("--prevalence 49,58,38,53,42 --accuracy 0.82") == [printed(".5993")]
    lines = expect("--prevalence 49,58,38,53,42 --accuracy 0.82,1").stdout.splitlines()
    assert [line.split() for line in lines[-3:]] == [
        ["accuracy", "agreement", "kappa"],
        ["82%", "68.0%", "0.599"],
        ["100%", "100.0%", "1.000"],
    ]


@pytest.mark.parametrize("p", [0.01, 0.2, 0.5])
def test_two_codes_follow_blands_formula(p):
    formula = [p * (1 - p) / (q * (1 - q) / (1 - 2 * q) ** 2 + p * (1 - p)) for q in (0.6, 0.8, 0.95)]
    assert values(f"--prevalence {p},{1 - p} --accuracy 0.6,0.8,0.95") == close(formula)


@pytest.mark.parametrize("codes", ["3", "low,middle,high"])
def test_other_statistics(codes):
    table = gardner_table([0.5, 0.3, 0.2], 0.8)
    linear = kappa_from(table, independent_counts(table), np.abs(np.subtract.outer(range(3), range(3))))
    plain = kappa_from(table, independent_counts(table))
    words = f"--codes {codes} --prevalence 5,3,2 --accuracy 0.8 -s weighted-kappa -s krippendorff-alpha"
    assert values(words) == close([linear, plain])


def test_equal_prevalences_over_the_usual_accuracies():
    assert values("--codes 4") == close([((4 * a - 1) / 3) ** 2 for a in (0.75, 0.8, 0.85, 0.9, 0.95)])


def test_an_undefined_value_has_its_reason():
    assert "kappa is undefined: only one code" in expect("--prevalence 1,0 --accuracy 1").stdout


def test_worse_than_guessing_is_flagged():
    assert "worse than guessing" in expect("--codes 2 --accuracy 0.1").stderr


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("", "--codes 5"),
        ("--codes 1", "from 2 to"),
        ("--codes 999999999999", "from 2 to"),
        ("--codes a,a", "name of its own"),
        ("--codes 3 --prevalence 1,2", "one for each"),
        ("--prevalence 0.3,0.3", "add up to 0.6"),
        ("--prevalence 3,-1", "negative"),
        ("--prevalence 3,nan", "shares or counts"),
        ("--codes 3 --accuracy 85", "such as 0.85"),
        ("--codes 3 -s kapa", '"kappa"'),
    ],
)
def test_bad_input(words, message):
    result = expect(words)
    assert result.exit_code == 2
    assert message in result.stderr
