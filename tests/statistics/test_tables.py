"""The tables of Bakeman (2022), Bland and Klemens."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import agreecore
from tests.places import FIXTURES
from tests.reference.chance_models import gardner_table, searched_accuracy
from tests.statistics.calls import COUGH, HEALTH, SMOKING, close, estimate, printed

PREVALENCE = np.array([49, 58, 38, 53, 42]) / 240


@pytest.mark.parametrize(
    ("counts", "statistic", "value"),
    [
        (SMOKING, "percent-agreement", ".915"),
        (SMOKING, "chance-agreement", ".5724"),
        (SMOKING, "kappa", ".80095"),
        (HEALTH, "kappa", ".12834"),
        (COUGH, "kappa", ".4087"),
        ([[10, 10], [10, 70]], "kappa", ".375000"),
        (HEALTH, "weighted-kappa", ".22845"),
        (HEALTH, "weighted-kappa:weights=standard", ".12834"),
        (HEALTH, "weighted-kappa:weights=linear", ".22845"),
        (HEALTH, "weighted-kappa:weights=quadratic", ".35184"),
        (HEALTH, "weighted-kappa:weights=within-one", ".5401"),
        (HEALTH, "weighted-kappa:weights=within-one-linear", ".5732"),
        (SMOKING, "kappa-max", ".90048"),
        (HEALTH, "kappa-max", ".96154"),
        (SMOKING, "scott-pi", ".80053"),
        (HEALTH, "scott-pi", ".12809"),
        (SMOKING, "information", ".76739"),
        (HEALTH, "information", ".08535"),
    ],
)
def test_values(counts, statistic, value):
    assert estimate(counts, statistic).value == printed(value)


@pytest.mark.parametrize("counts", [[[0, 20], [0, 80]], [[1, 9], [9, 81]], [[4, 16], [16, 64]]])
def test_high_agreement_by_chance_alone_is_exactly_zero(counts):
    assert estimate(counts, "kappa").value == 0
    assert estimate(counts, "accuracy").value == 0.5


def test_blands_standard_errors():
    kappa = estimate(SMOKING, "kappa:se=simple")
    assert kappa.se == printed(".0673")
    assert kappa.ci == (printed(".67"), printed(".93"))
    assert kappa.details["null_se"] == printed(".1193")
    assert kappa.details["z"] == printed("6.71")
    assert kappa.p == pytest.approx(math.erfc(kappa.details["z"] / math.sqrt(2)) / 2, abs=0)


@pytest.mark.parametrize(
    ("counts", "statistic", "se"),
    [
        (SMOKING, "kappa", ".066819"),
        (HEALTH, "kappa", ".038351"),
        (HEALTH, "weighted-kappa:weights=linear", ".036803"),
        (HEALTH, "weighted-kappa:weights=quadratic", ".043979"),
    ],
)
def test_large_sample_standard_errors(counts, statistic, se):
    assert estimate(counts, statistic).se == printed(se)


def test_the_null_standard_error_serves_the_test_only():
    kappa = estimate(SMOKING, "kappa")
    assert kappa.details["null_se"] == printed(".102630")
    assert kappa.ci[1] - kappa.value == pytest.approx(1.96 * 0.066819, abs=1e-5)


def test_expected_counts_are_blands():
    expected = estimate(HEALTH, "kappa").details["expected"]
    assert np.round(expected[2], 1).tolist() == [8.0, 45.5, 95.0, 34.5]


@pytest.mark.parametrize(
    ("counts", "word"),
    [
        (HEALTH, "Poor"),
        ([[10, 10], [10, 70]], "Fair"),
        (COUGH, "Moderate"),
        (SMOKING, "Good"),
        ([[49, 1], [1, 49]], "Very good"),
    ],
)
def test_blands_words_come_with_their_caveat(counts, word):
    details = estimate(counts, "kappa").details
    assert details["strength"] == word
    assert "accuracy" in details["caveat"]


@pytest.mark.parametrize(
    ("file", "merge", "value"),
    [
        ("health.csv", {"low": ["Poor", "Fair"]}, ".1847"),
        ("health.csv", {"low": ["Poor", "Fair"], "high": ["Good", "Excellent"]}, ".3105"),
        ("cough.csv", {"not yes": ["No", "Don't know"]}, ".3941"),
    ],
)
def test_merged_codes(file, merge, value):
    assert estimate(agreecore.read(FIXTURES / "published" / file), "kappa", merge=merge).value == printed(
        value
    )


def test_information_gives_its_parts():
    def entropy(*counts):
        return -sum(n / 94 * math.log2(n / 94) for n in counts)

    shared = 61 / 94 * math.log2(61 * 94 / (63 * 67)) + 25 / 94 * math.log2(25 * 94 / (31 * 27))
    assert estimate(SMOKING, "information").details == close(
        {
            "information_in_agreement": shared,
            "row_entropy": entropy(63, 31),
            "column_entropy": entropy(67, 27),
        }
    )


def test_information_takes_zero_log_zero_as_zero():
    assert estimate([[5, 0, 0], [0, 5, 0], [0, 0, 0]], "information").value == 1
    assert estimate([[0, 5], [5, 0]], "information").value == 0


def test_specific_agreement_is_positive_and_negative_agreement():
    found = estimate(agreecore.table(SMOKING, labels=["yes", "no"]), "specific-agreement")
    assert found.details["codes"] == close({"yes": 122 / 130, "no": 50 / 58})
    assert (found.value, found.details["lowest"]) == (close(50 / 58), "no")
    assert found.ci[0] < found.value < found.ci[1] < 1


def test_gardners_table_is_the_published_one():
    table = agreecore.expected_table([49, 58, 38, 53, 42], 0.82)
    assert table[0].round(4).tolist() == [0.1389, 0.0176, 0.0147, 0.0168, 0.0152]
    assert table.diagonal().round(4).tolist() == [0.1389, 0.1640, 0.1082, 0.1501, 0.1193]
    assert table == close(gardner_table(PREVALENCE, 0.82))
    assert estimate(table, "kappa").value == printed(".5993")
    assert estimate(table, "accuracy").value == close(searched_accuracy(table))


def test_a_kappa_of_61_needs_the_published_accuracy():
    counts = 0.61 * np.diag(PREVALENCE) + 0.39 * np.outer(PREVALENCE, PREVALENCE)
    found = estimate((counts * 240 * 240 * 100).round(), "accuracy")
    assert found.value == printed(".8255")
    assert found.details == {
        "k": 5,
        "kappa": close(0.61),
        "weights": "standard",
        "target": 0.85,
        "meets_target": False,
    }
    assert estimate((counts * 1e6).round(), "accuracy:target=0.8").details["meets_target"] is True


@pytest.mark.parametrize(("scheme", "power"), [("linear", 1), ("quadratic", 2)])
def test_accuracy_uses_the_weights_in_force(scheme, power):
    weights = np.abs(np.subtract.outer(range(4), range(4))) ** power
    assert estimate(HEALTH, f"accuracy:weights={scheme}").value == close(searched_accuracy(HEALTH, weights))


@given(st.lists(st.integers(0, 9), min_size=9, max_size=9))
def test_accuracy_equals_a_search(cells):
    counts = np.reshape(cells, (3, 3)) + 10 * np.eye(3)
    found = estimate(counts, "accuracy")
    assert found.value == close(searched_accuracy(counts))
    assert 1 / 3 - 1e-12 <= found.ci[0] <= found.value <= found.ci[1] <= 1


def test_accuracy_counts_declared_codes_that_nobody_used():
    found = estimate("a a b b a b / a a b b b b", "accuracy", codes=["a", "b", "c"])
    assert found.details["k"] == 3
    assert found.value == close(searched_accuracy([[2, 1, 0], [0, 3, 0], [0, 0, 0]]))


def test_accuracy_is_undefined_below_chance():
    found = estimate([[1, 9], [9, 1]], "accuracy")
    assert found.value is None
    assert "below 0" in found.undefined


def test_a_target_in_percent_is_an_error():
    with pytest.raises(agreecore.InputError, match="at most 1"):
        estimate(SMOKING, "accuracy:target=85")
