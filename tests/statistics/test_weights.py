"""Weights follow the scale, and a lab's own come from a file."""

import numpy as np
import pytest

import agreecore
from tests.reference.chance_models import independent_counts, kappa_from, searched_accuracy
from tests.statistics.calls import HEALTH, HEALTH_CODES, close, estimate, printed, rated, timed

LINEAR = "0,1,2,3\n1,0,1,2\n2,1,0,1\n3,2,1,0"
WORDS = "low low mid high high mid / low mid mid high mid high"


@pytest.fixture
def weights(tmp_path):
    def written(text, name="weighted-kappa"):
        file = tmp_path / "weights.csv"
        file.write_text(text, encoding="utf-8")
        return {"name": name, "weights": str(file)}

    return written


def health():
    return agreecore.table(HEALTH, labels=HEALTH_CODES)


@pytest.mark.parametrize(
    ("text", "value"),
    [
        (LINEAR, ".22845"),
        ("1,0.667,0.333,0\n0.667,1,0.667,0.333\n0.333,0.667,1,0.667\n0,0.333,0.667,1", ".229"),
        ("1,.75,.5,.25\n.75,1,.75,.5\n.5,.75,1,.75\n.25,.5,.75,1", ".22845"),
        ("1,1,0,0\n1,1,1,0\n0,1,1,1\n0,0,1,1", ".5401"),
        (",Good,Poor,Excellent,Fair\nGood,0,4,1,1\nPoor,4,0,9,1\nExcellent,1,9,0,4\nFair,1,1,4,0", ".35184"),
    ],
)
def test_a_file_in_either_convention(weights, text, value):
    assert estimate(health(), weights(text)).value == printed(value)


def test_weights_may_differ_by_who_gave_which(weights):
    matrix = np.array([[0, 1, 2, 9], [3, 0, 1, 2], [5, 3, 0, 1], [6, 5, 3, 0]])
    text = "\n".join(",".join(map(str, row)) for row in matrix)
    assert estimate(health(), weights(text)).value == close(
        kappa_from(HEALTH, independent_counts(HEALTH), matrix)
    )
    assert estimate(health(), weights(text, "accuracy")).value == close(searched_accuracy(HEALTH, matrix))


@pytest.mark.parametrize("name", ["weighted-kappa", "fleiss-kappa", "conger-kappa", "gwet-ac1", "accuracy"])
def test_labelled_weights_need_no_order_and_may_have_more_codes(weights, name):
    text = ",low,mid,high,x\nlow,0,1,2,2\nmid,1,0,1,2\nhigh,2,1,0,2\nx,2,2,2,0"
    linear = estimate(WORDS, f"{name}:weights=linear", codes=["low", "mid", "high"])
    assert estimate(WORDS, weights(text, name)).value == close(linear.value)


def test_weights_without_labels_go_by_position(weights):
    ratings = "0 1 2 3 3 0 / 1 1 3 3 0 0"
    assert estimate(ratings, weights(LINEAR)).value == close(estimate(ratings, "weighted-kappa").value)


@pytest.mark.parametrize(
    ("ratings", "text", "message"),
    [
        ("1 2 3 / 1 2 2", LINEAR, "no labels.*4 codes.*--codes"),
        (WORDS, "0,1,2\n1,0,1\n2,1,0", "no order.*--codes"),
        (WORDS, ",low,mid\nlow,0,1\nmid,1,0", "no weights for high"),
        ("0 1 / 0 1", ",1,2\n1,0,1\n2,1,0", "no weights for 0"),
        ("a b / a b", ",a,b\na,1,\nb,0.5,1", "Fill every cell"),
        ("1 2 / 1 2", "1,2\n2,0", "diagonal"),
        ("1 2 / 1 2", "1,2\n2,1", "diagonal"),
        ("1 2 / 1 2", "1,1\n1,1", "all the weights are the same"),
    ],
)
def test_weights_that_do_not_fit(weights, ratings, text, message):
    with pytest.raises(agreecore.InputError, match=message):
        estimate(ratings, weights(text))


@pytest.mark.parametrize(
    "statistic", ["weighted-kappa", "gwet-ac1:weights=quadratic", "krippendorff-alpha:level=ordinal", "icc"]
)
def test_words_with_no_order_are_an_error(statistic):
    with pytest.raises(agreecore.InputError, match="--codes"):
        estimate(WORDS, statistic)
    numbers = estimate("1 1 2 3 3 2 / 1 2 2 3 2 3", statistic)
    assert estimate(WORDS, statistic, codes=["low", "mid", "high"]).value == close(numbers.value)


def test_a_file_can_weight_uncoded_time(weights):
    study = timed(s="a 0 5, b 6 9 / a 0 4, b 4 9")
    text = ",a,b,(none)\na,0,2,1\nb,2,0,1\n(none),1,1,0"
    counts, matrix = np.array([[4, 1, 0], [0, 3, 0], [0, 1, 0]]), np.array([[0, 2, 1], [2, 0, 1], [1, 1, 0]])
    expected = kappa_from(counts, independent_counts(counts), matrix)
    assert estimate(study, weights(text), methods=["time-unit"]).value == close(expected)


def test_within_one_is_by_value():
    statistic = "weighted-kappa:weights=within-one"
    assert estimate("1.2 2.2 5 5 / 2.2 1.2 5 5", statistic).value == 1
    report = agreecore.compare(rated("10 20 30 / 20 20 30"), statistics=[statistic])
    assert report.value("weighted-kappa") == close(0.5)
    assert any("forgive no disagreement" in warning for warning in report.warnings)


@pytest.mark.parametrize("name", ["weighted-kappa", "fleiss-kappa", "gwet-ac1", "brennan-prediger"])
def test_weights_that_forgive_everything_leave_nothing_to_measure(name):
    assert "nothing to measure" in estimate("1 2 2 / 2 2 1", f"{name}:weights=within-one").undefined


@pytest.mark.parametrize(("ratings", "codes"), [("-1 2 / 1 2", None), ("a b / a b", ["a", "b"])])
def test_the_ratio_level_needs_a_true_zero(ratings, codes):
    with pytest.raises(agreecore.InputError, match="none below 0"):
        estimate(ratings, "krippendorff-alpha:level=ratio", **({"codes": codes} if codes else {}))
