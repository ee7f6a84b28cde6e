"""Writing .eaf files."""

from itertools import pairwise
from pathlib import Path
from tempfile import TemporaryDirectory

import pympi
import pytest
from hypothesis import given
from hypothesis import strategies as st

import agreecore
from agreecore import Events, InputError, InputFile, Record, Scheme, Study, clean_code
from agreecore.preparation.selection import Selection, select
from agreecore_adapters import elan
from tests.adapters.importing import timed
from tests.adapters.vendors import by_tier, converted
from tests.places import FIXTURES, REAL, needs_real_files


def study_of(*events, **names):
    """Events are a code and two times in milliseconds."""
    codes, onsets, offsets = zip(*events, strict=True)
    data = Events.of(codes, [round(t * 1000) for t in onsets], [round(t * 1000) for t in offsets])
    return Study([Record(data, **{"session": "s", "observer": "A", "tier": "t"} | names)])


def kept(study):
    records = {
        (r.session, r.observer, r.tier): (sorted(timed(r)), sorted(r.marks.tolist())) for r in study.records
    }
    return records, {tier: scheme.codes for tier, scheme in study.schemes.items()}


def opens_in_pympi(path):
    """The number of annotations, none of which may overlap another on its tier or have no length."""
    document = pympi.Elan.Eaf(str(path))
    tiers = [sorted(document.get_annotation_data_for_tier(tier)) for tier in document.get_tier_names()]
    assert all(a[1] <= b[0] for tier in tiers for a, b in pairwise(tier))
    assert all(begin < end for tier in tiers for begin, end, _ in tier)
    return sum(map(len, tiers))


AWKWARD = st.sampled_from(
    ["t", "T", "t (2)", "t points", "t@A", "A", "a", "<b>&amp;", "=1+1", 'a"\r\n\tb', "é", "-1"]
)
NAMES = AWKWARD | st.text(st.characters(exclude_categories=["Cc", "Cs", "Cn"]), max_size=4).map(
    clean_code
).filter(bool)
SPANS = st.tuples(st.integers(0, 20), st.integers(0, 5)).map(lambda s: (s[0] * 1000, sum(s) * 1000))


@st.composite
def studies(draw):
    records = []
    for session, observer, tier in draw(
        st.sets(st.tuples(st.sampled_from("12"), NAMES, NAMES), min_size=1, max_size=5).map(sorted)
    ):
        spans = draw(st.lists(SPANS, max_size=6))
        events = Events.of([draw(NAMES) for _ in spans], [s[0] for s in spans], [s[1] for s in spans])
        records.append(Record(events, session, observer, tier, marks=draw(st.lists(SPANS, max_size=2))))
    codes = tuple(draw(st.lists(NAMES, unique=True, max_size=3)))
    return Study(records, {records[0].tier: Scheme(codes)} if codes else {})


@given(studies())
def test_it_reads_back_the_same_and_opens_in_pympi(study):
    files = elan.write(study, None, ".eaf").files
    assert files == elan.write(study, None, ".eaf").files
    parts = [elan.read(InputFile("x.eaf", text.encode()), elan.ElanOptions()) for text in files.values()]
    schemes = {tier: scheme for part in parts for tier, scheme in part.schemes.items()}
    assert kept(Study([record for part in parts for record in part.records], schemes)) == kept(study)
    with TemporaryDirectory() as folder:
        paths = [Path(folder, f"{name}.eaf") for name in files]
        for path, text in zip(paths, files.values(), strict=True):
            path.write_bytes(text.encode())
        assert sum(map(opens_in_pympi, paths)) == sum(r.size + len(r.marks) for r in study.records)


def test_what_another_program_sees(tmp_path):
    converted(agreecore.read(FIXTURES / "datavyu" / "looks.opf"), tmp_path / "out.eaf")
    document = pympi.Elan.Eaf(str(tmp_path / "out.eaf"))
    assert document.get_annotation_data_for_tier("look@rel") == [(1000, 5000, "toy"), (5000, 6500, "café")]
    assert document.get_annotation_data_for_tier("look points@looks") == [(68_250, 68_251, "blink")]
    assert document.get_parameters_for_tier("look@rel")["ANNOTATOR"] == "rel"


def test_overlaps_and_points_are_told(tmp_path):
    study = study_of(("a", 0, 9), ("b", 2, 4), ("p", 3, 3))
    back, warnings = converted(study, tmp_path / "out.eaf")
    assert kept(back) == kept(study)
    assert 'as in "t (2)"' in warnings
    assert "annotations of 1 ms on: t points" in warnings


def test_rounding_keeps_a_short_state_a_state(tmp_path):
    back, warnings = converted(study_of(("a", 1.1, 1.3), ("b", 2.5, 7.4)), tmp_path / "out.eaf")
    assert by_tier(back) == {"t": [("a", 0.001, 0.002), ("b", 0.003, 0.007)]}
    assert "4 had to be rounded" in warnings


def test_characters_that_xml_cannot_hold_are_renamed(tmp_path):
    back, warnings = converted(study_of(("a\x07b", 0, 1), ("a_b", 1, 2), tier="t\x1bu"), tmp_path / "out.eaf")
    assert by_tier(back) == {"t_u": [("a_b_2", 0, 0.001), ("a_b", 0.001, 0.002)]}
    assert 'is now "a_b_2"' in warnings


def test_bounds_and_factors_are_told(tmp_path):
    _, warnings = converted(study_of(("a", 0, 1), start=0, factors={"age": "2"}), tmp_path / "out.eaf")
    assert "does not keep the declared bounds" in warnings
    assert "does not keep the factors (age)" in warnings


def test_a_file_for_each_session(tmp_path):
    study = Study(r for name in ("day 1", "day 2") for r in study_of(("a", 0, 1), session=name).records)
    assert kept(converted(study, tmp_path / "out.eaf")[0]) == kept(study)
    assert sorted(path.name for path in tmp_path.iterdir()) == ["out_day 1.eaf", "out_day 2.eaf"]


@pytest.mark.parametrize("time", [-2000, 2**32])
def test_times_out_of_range_are_refused(time, tmp_path):
    with pytest.raises(InputError, match="ELAN holds times from 0 to 4,294,967 s"):
        converted(study_of(("a", time, time + 5000)), tmp_path / "out.eaf")
    assert not any(tmp_path.iterdir())


@needs_real_files
@pytest.mark.parametrize(
    "path",
    [p for f in ("boris", "datavyu", "elan", "textgrid") for p in sorted(REAL.glob(f"{f}/*"))],
    ids=lambda path: path.name,
)
def test_real_files_read_back(path, tmp_path):
    study = select(agreecore.read(path), Selection())
    back, _ = converted(study, tmp_path / "out.eaf")
    (found, schemes), (expected, declared) = kept(back), kept(study)
    assert (found.keys(), schemes) == (expected.keys(), declared)
    for key, (events, marks) in expected.items():
        assert found[key][0] == [pytest.approx(event, abs=0.00051) for event in events]
        assert found[key][1] == [pytest.approx(mark, abs=500) for mark in marks]
    assert sum(map(opens_in_pympi, tmp_path.iterdir())) == sum(r.size + len(r.marks) for r in study.records)
