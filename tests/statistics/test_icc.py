"""Intraclass correlations, on the example of Shrout and Fleiss (1979): six targets, four judges."""

import numpy as np
import pytest
from scipy import stats

import agreecore
from tests.statistics.calls import close, estimate, printed, timed, whole

JUDGES = np.array([[9, 2, 5, 8], [6, 1, 3, 2], [8, 4, 6, 8], [7, 1, 2, 6], [10, 5, 6, 9], [6, 2, 4, 7]])

# The values are the paper's; the intervals are those that R's psych package prints for it.
FORMS = [
    ("ICC(1,1)", "ICC(1)", ".17", "-.13", ".72"),
    ("ICC(2,1)", "ICC(A,1)", ".29", ".019", ".76"),
    ("ICC(3,1)", "ICC(C,1)", ".71", ".34", ".95"),
    ("ICC(1,k)", "ICC(k)", ".44", "-.88", ".91"),
    ("ICC(2,k)", "ICC(A,k)", ".62", ".071", ".93"),
    ("ICC(3,k)", "ICC(C,k)", ".91", ".68", ".99"),
]


@pytest.mark.parametrize(("name", "other_name", "value", "low", "high"), FORMS)
def test_the_six_forms_by_either_name(name, other_name, value, low, high):
    study = agreecore.ratings(JUDGES)
    for typed in (name, other_name, name[4:-1], other_name[4:-1].lower()):
        found = estimate(study, f"icc:form={typed}")
        assert (found.value, *found.ci) == (printed(value), printed(low), printed(high))
    listed = estimate(study, "icc").details["forms"][name]
    assert (listed["value"], listed["mcgraw_wong"]) == (printed(value), other_name)


def test_the_default_is_absolute_agreement_of_one_observer():
    found = estimate(agreecore.ratings(JUDGES), "icc")
    assert found.value == printed(".29")
    assert "absolute agreement, of a single observer" in found.details["meaning"]
    assert (found.details["f"], found.details["df"]) == (printed("11.03"), [5, 15])
    assert found.p == close(stats.f.sf(found.details["f"], 5, 15))


def test_an_unknown_form_lists_the_choices():
    with pytest.raises(agreecore.InputError, match=r"ICC\(2,1\) or ICC\(A,1\)"):
        estimate(agreecore.ratings(JUDGES), "icc:form=4")


def test_two_way_forms_leave_out_items_with_gaps_and_say_so():
    ratings = np.vstack([JUDGES, [1, 2, np.nan, np.nan]])
    report = agreecore.compare(agreecore.ratings(ratings), statistics=["icc"])
    found = whole(report).statistics[0]
    assert found.value == printed(".29")
    assert any("leaves out 1 item " in warning for warning in report.warnings)
    one_way = found.details["forms"]["ICC(1,1)"]
    f = stats.f_oneway(*JUDGES, [1, 2]).statistic
    size = (26 - (6 * 16 + 4) / 26) / 6
    assert (one_way["f"], one_way["value"]) == close((f, (f - 1) / (f + size - 1)))


def test_a_constant_bias_spoils_agreement_but_not_consistency():
    forms = estimate("0.1 0.2 0.3 0.7 / 1.1 1.2 1.3 1.7", "icc").details["forms"]
    assert (forms["ICC(3,1)"]["value"], forms["ICC(3,1)"]["ci"]) == (1, None)
    assert forms["ICC(2,1)"]["value"] < 0.2


@pytest.mark.parametrize("ratings", ["0.1 0.1 0.1 / 0.1 0.1 0.1", "0.1 0.1 0.1 / 0.7 0.7 0.7"])
def test_items_that_do_not_differ_have_no_correlation(ratings):
    for form in ("2,1", "3,1", "2,k"):
        assert "do not differ" in estimate(ratings, f"icc:form={form}").undefined


@pytest.mark.parametrize(("items", "error"), [(60, 0.15), (1500, 0.03)])
def test_measurements_get_icc_by_default(items, error):
    rng = np.random.default_rng(0)
    ratings = rng.normal(size=(items, 1)) + rng.normal(scale=0.5, size=(items, 2))
    assert agreecore.compare(agreecore.ratings(ratings)).value("icc") == pytest.approx(0.8, abs=error)


@pytest.mark.parametrize("form", ["1,1", "2,1", "3,k"])
def test_timed_data_correlate_each_codes_totals_across_sessions(form):
    study = timed(
        s1="a 0 5, b 5 9, a 9 10 / a 0 4, b 4 10",
        s2="a 0 2, b 2 10 / a 0 3, b 3 10",
        s3="a 0 1, b 1 2, a 2 3, b 3 4, a 4 10 / a 0 1, b 1 2, a 2 3, b 3 5, a 5 10",
        s4="b 0 10 / b 0 10",
    )
    found = estimate(study, f"icc:form={form}", methods=["time-unit"])
    frequency = estimate("2 1 3 0 / 1 1 3 0", f"icc:form={form}")
    duration = estimate("6 2 8 0 / 4 3 7 0", f"icc:form={form}")
    assert found.details["frequency"]["a"] == {
        "value": close(frequency.value),
        "ci": close(list(frequency.ci)),
    }
    assert found.details["duration"]["a"]["value"] == close(duration.value)
    assert found.details["codes"]["a"] == close(min(frequency.value, duration.value))
    assert found.value == min(found.details["codes"].values())


def test_one_session_has_no_totals_to_correlate():
    study = timed(s1="a 0 5, b 5 9 / a 0 4, b 4 9")
    assert "single session" in estimate(study, "icc", methods=["time-unit"]).undefined
