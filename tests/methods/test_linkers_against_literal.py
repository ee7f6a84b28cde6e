"""Each linker gives the links of its literal version, on seeded random records."""

import random
from collections import Counter

import pytest

from tests.methods.records import CODES, SHAPES, in_order, linked, random_record
from tests.reference import linkers

TOLERANCES = [0, 1, 2, 5, 5, 10, 100]
SHARES = [0.01, 0.2, 0.5, 0.6, 0.8, 0.8, 1]
COSTS = [0, 0.1, 0.3, 1, 1, 2.5]


def draw_options(rng, name):
    tolerance, overlap = rng.choice(TOLERANCES), rng.choice(SHARES)
    if name == "observer":
        return {"tolerance": tolerance, "leftovers": rng.choice(["separate", "together"])}
    if name == "overlap":
        return {"overlap": overlap}
    options = {"tolerance": tolerance, "overlap": overlap}
    if name == "gseq" and rng.random() < 0.5:
        indel = rng.choice([rng.choice(COSTS), {code: rng.choice(COSTS) for code in CODES}])
        options |= {"v": rng.choice([0, 0.1, 0.2, 1, 2]), "indel": indel}
    return options


def check(name, first, second, **options):
    expected = Counter(getattr(linkers, name)(first, second, **options))
    assert linked(name, first, second, **options) == expected, (first, second, options)


CASES = [
    (name, shape)
    for name in ("observer", "interact", "gseq", "overlap")
    for shape in SHAPES
    if (name, shape) != ("overlap", "points")
]


@pytest.mark.parametrize(("name", "shape"), CASES)
def test_small_records(name, shape):
    rng = random.Random(f"{name} {shape}")
    for _ in range(500):
        first, second = random_record(rng, shape), random_record(rng, shape)
        if name != "overlap" or any(onset < offset for _, onset, offset in first + second):
            check(name, first, second, **draw_options(rng, name))


@pytest.mark.parametrize("name", ["observer", "interact", "gseq", "overlap"])
def test_crowded_records(name):
    rng = random.Random(name)
    for _ in range(25):
        first, second = (random_record(rng, "mixed", most=130, length=rng.choice([10, 30])) for _ in range(2))
        check(name, first, second, **draw_options(rng, name))


@pytest.mark.parametrize("name", ["interact", "gseq"])
def test_a_cover_that_begins_behind_many_short_events(name):
    rng = random.Random(name)
    for _ in range(60):
        long = in_order(("a", onset, onset + rng.randint(50, 400)) for onset in rng.sample(range(60), 6))
        short = in_order(
            ("a", onset, onset + (rng.randint(20, 300) if rng.random() < 0.03 else 1))
            for onset in range(100, 190)
        )
        check(name, long, short, tolerance=0, overlap=rng.choice([0.1, 0.3, 0.5]))


@pytest.mark.parametrize("most", [12, 90])
def test_gseq_stays_exact_with_costs_too_fine_for_64_bits(most):
    rng = random.Random(most)
    for _ in range(4):
        first, second = (random_record(rng, "mixed", most=most, length=20) for _ in range(2))
        check("gseq", first, second, tolerance=7, v=1 / 30, indel=1 / 3)


def test_gseq_across_batches_of_rows(monkeypatch):
    monkeypatch.setattr("agreecore_plugins.methods.alignment._BATCH", 3)
    rng = random.Random(1)
    for _ in range(50):
        check("gseq", random_record(rng, "gaps"), random_record(rng, "gaps"))


def test_gseq_with_every_row_filled_as_a_wide_one(monkeypatch):
    monkeypatch.setattr("agreecore_plugins.methods.alignment._WIDE", -1)
    rng = random.Random(2)
    for _ in range(500):
        check("gseq", random_record(rng, "mixed"), random_record(rng, "mixed"), **draw_options(rng, "gseq"))


def test_overlap_across_batches_of_pairs(monkeypatch):
    monkeypatch.setattr("agreecore_plugins.methods.overlap._BATCH", 3)
    rng = random.Random(3)
    for _ in range(50):
        check("overlap", random_record(rng, "overlapping"), random_record(rng, "overlapping"), overlap=0.3)
