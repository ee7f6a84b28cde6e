import random

import pytest

from agreecore import CodeSequence, InputError
from tests.methods.records import CODES, METHODS
from tests.reference.alignment import align

ALIGN = METHODS["align"]


def aligned(first, second, codes=CODES, **options):
    records = (CodeSequence(codes, [codes.index(code) for code in record]) for record in (first, second))
    return list(ALIGN.link(*records, ALIGN.options(**options)))


def random_pair(rng, most):
    return [rng.choices(CODES[: rng.randint(1, 4)], k=rng.randint(0, most)) for _ in range(2)]


def write_costs(path, labels, costs):
    rows = [["", *(label or "nil" for label in labels)]]
    rows += [[a or "nil", *(str(costs[a, b]) for b in labels)] for a in labels]
    path.write_text("".join(",".join(row) + "\n" for row in rows), encoding="utf-8")
    return path


@pytest.mark.parametrize(("most", "rounds"), [(9, 1000), (70, 20)])
def test_equal_to_the_full_matrix(most, rounds):
    rng = random.Random(most)
    for _ in range(rounds):
        first, second = random_pair(rng, most)
        options = {
            name: rng.choice([0, 0.1, 0.2, 0.3, 1 / 3, 1, 2])
            for name in ("agreement", "disagreement", "omission")
        }
        options = rng.choice([{}, options])
        assert aligned(first, second, **options) == align(first, second, **options), (first, second, options)


@pytest.mark.parametrize("labels", [("d", None, "a", "c", "b", "spare"), ("b", "a", "c", "d")])
def test_a_cost_matrix_equal_to_the_full_matrix(tmp_path, labels):
    rng = random.Random(len(labels))
    for most in [8] * 30 + [60] * 3:
        costs = {(a, b): 0 if a == b else rng.choice([0.1, 0.2, 0.3, 1, 3]) for a in labels for b in labels}
        path = write_costs(tmp_path / "costs.csv", labels, costs)
        first, second = random_pair(rng, most)
        assert aligned(first, second, costs=path, omission=0.7) == align(
            first, second, omission=0.7, costs=costs
        )


def test_omissions_stand_in_place():
    assert aligned("abcd", "acd") == [(0, 0), (1, None), (2, 1), (3, 2)]


def test_on_a_tie_the_later_events_pair():
    assert aligned("aa", "a") == [(0, None), (1, 0)]


def test_of_two_alignments_with_one_cost_that_with_more_agreements_wins():
    assert aligned("ab", "ba", omission=1) == [(None, 0), (0, 1), (1, None)]


@pytest.fixture
def two_codes(tmp_path):
    return write_costs(tmp_path / "costs.csv", "ab", {(a, b): int(a != b) for a in "ab" for b in "ab"})


def test_a_code_without_costs_is_an_error(two_codes):
    with pytest.raises(InputError, match=r'costs\.csv: there are no costs for "c"'):
        aligned("ab", "ac", costs=two_codes)


def test_a_code_called_nil_is_not_taken_for_an_omission(two_codes):
    with pytest.raises(InputError, match="is also a code"):
        aligned(["a", "nil"], ["a"], ("a", "nil"), costs=two_codes)


def test_costs_that_a_matrix_would_override_are_refused(two_codes):
    with pytest.raises(ValueError, match="Leave agreement and disagreement out"):
        ALIGN.options(costs=two_codes, disagreement=3)


def test_sequences_too_long_are_refused():
    with pytest.raises(InputError, match=r"limit is 400,000,000\. Split"):
        aligned("a" * 20_001, "a" * 20_000)


def test_a_matrix_without_labels_is_refused(tmp_path):
    (tmp_path / "costs.csv").write_text("0,2,2\n2,0,1\n2,1,0\n", encoding="utf-8")
    with pytest.raises(InputError, match="codes as labels"):
        ALIGN.options(costs=tmp_path / "costs.csv")


def test_an_empty_cell_is_no_cost_on_the_diagonal_only(tmp_path):
    path = tmp_path / "costs.csv"
    path.write_text(",a,b,nil\na,0,5,1\nb,5,0,1\nnil,1,1,\n", encoding="utf-8")
    assert aligned("a", "b", costs=path) == [(None, 0), (0, None)]
    path.write_text(",a,b,nil\na,0,,1\nb,5,0,1\nnil,1,1,0\n", encoding="utf-8")
    with pytest.raises(InputError, match="some costs are empty"):
        ALIGN.options(costs=path)
