"""Reading ELAN's .eaf and tab export."""

import pytest

import agreecore
from agreecore import InputError
from tests.adapters.importing import read, timed, told, warned
from tests.adapters.vendors import by_tier, kappas
from tests.places import FIXTURES, REAL, needs_real_files

FOLDER = FIXTURES / "elan"
PLAY = (FOLDER / "play.eaf").read_text(encoding="utf-8")
EXPORTED = {
    "gaze": [("toy", 0.5, 2), ("café", 2, 3.25), ("toy", 4, 6.4), ("away", 61, 62.5)],
    "speech": [("look here", 1, 4)],
}


def eaf(*tiers, slots=(0, 1000, 2000)):
    """Each tier is its attributes and its annotations."""
    values = ("" if time is None else f'TIME_VALUE="{time}"' for time in slots)
    order = "".join(f'<TIME_SLOT TIME_SLOT_ID="{at}" {value}/>' for at, value in enumerate(values))
    body = "".join(f"<TIER {attributes}>{''.join(annotations)}</TIER>" for attributes, *annotations in tiers)
    return f"<ANNOTATION_DOCUMENT>{body}<TIME_ORDER>{order}</TIME_ORDER></ANNOTATION_DOCUMENT>"


def aligned(first=0, last=1, id="a"):
    attributes = f'ANNOTATION_ID="{id}" TIME_SLOT_REF1="{first}" TIME_SLOT_REF2="{last}"'
    return f"<ALIGNABLE_ANNOTATION {attributes}><ANNOTATION_VALUE>x</ANNOTATION_VALUE></ALIGNABLE_ANNOTATION>"


def referring(id, parent):
    attributes = f'ANNOTATION_ID="{id}" ANNOTATION_REF="{parent}"'
    return f"<REF_ANNOTATION {attributes}><ANNOTATION_VALUE>y</ANNOTATION_VALUE></REF_ANNOTATION>"


def test_every_kind_of_tier():
    study = agreecore.read(FOLDER / "play.eaf")
    assert by_tier(study) == EXPORTED | {
        "beats": [("rise", 1, 2), ("hold", 2, 3), ("fall", 3, 4)],
        "words": [("look", 1, 2.5), ("here", 2.5, 4)],
        "class": [("verb", 1, 2.5), ("adverb", 2.5, 4)],
        "blocks": [],
        "touch": [],
    }
    assert study.records[study.tiers.index("blocks")].marks.tolist() == [[500_000, 6_400_000]]
    assert study.schemes == {"gaze": agreecore.Scheme(("toy", "face", "café", "away"))}


def test_a_vocabulary_in_the_language_of_its_tier():
    text = PLAY.replace(">face</CVE_VALUE>", '>face</CVE_VALUE><CVE_VALUE LANG_REF="fra">visage</CVE_VALUE>')
    assert read(text).schemes["gaze"].codes[1] == "face"
    assert (
        read(text.replace('TIER_ID="gaze"', 'TIER_ID="gaze" LANG_REF="fra"')).schemes["gaze"].codes[1]
        == "visage"
    )


def test_references_through_any_depth():
    chain = [(f'TIER_ID="t{n}" PARENT_REF="t{n - 1}"', referring(n, n - 1)) for n in range(3000, 0, -1)]
    assert by_tier(read(eaf(*chain, ('TIER_ID="t0"', aligned(id=0)))))["t3000"] == [("y", 0, 1)]


def test_unaligned_slots_that_no_annotations_share():
    study = read(eaf(('TIER_ID="t"', aligned(0, 1), aligned(2, 3)), slots=(0, None, None, 3000)))
    assert by_tier(study) == {"t": [("x", 0, 1), ("x", 2, 3)]}


@pytest.mark.parametrize(
    "annotations",
    [
        (referring("b", "c"), referring("c", "b")),
        (referring("b", "b"),),
        (referring("b", "gone"),),
        (aligned(2, 3, "b"), aligned(3, 2, "c")),
    ],
)
def test_annotations_with_no_time_get_a_warning(annotations):
    tiers = ('TIER_ID="s"', aligned()), ('TIER_ID="t" PARENT_REF="t"', *annotations)
    study = read(eaf(*tiers, slots=(0, 1000, None, None)))
    assert by_tier(study) == {"s": [("x", 0, 1)], "t": []}
    assert 'data.csv, tier "t", annotation 1: no time can be found' in warned(study)


@pytest.mark.parametrize(
    ("tiers", "names"),
    [
        ([("gaze_A", "A"), ("B-gaze", "B")], [("A", "gaze"), ("B", "gaze")]),
        ([("gaze", "A"), ("gaze (B)", "B")], [("A", "gaze"), ("B", "gaze")]),
        ([("gaze", ""), ("gaze@B", "B")], [("data", "gaze"), ("B", "gaze")]),
        ([("gaze1", "A"), ("gaze2", "B")], [("A", "gaze1"), ("B", "gaze2")]),
        ([("gaze", "A"), ("gaze_A", "a")], [("data", "gaze"), ("data", "gaze_A")]),
        ([("gaze", "A"), ("hand", "")], [("data", "gaze"), ("data", "hand")]),
    ],
)
def test_annotators_are_observers_where_they_differ(tiers, names):
    text = eaf(*((f'TIER_ID="{tier}" ANNOTATOR="{name}"', aligned()) for tier, name in tiers))
    assert [(record.observer, record.tier) for record in read(text).records] == names
    assert read(text, "elan:annotators=false").observers == ("data",)


def test_time_origins_that_differ_get_a_warning(tmp_path):
    shifted = tmp_path / "shifted.eaf"
    for origin in (0, 1500):
        shifted.write_text(PLAY.replace("MIME_TYPE", f'TIME_ORIGIN="{origin}" MIME_TYPE'), encoding="utf-8")
        report = agreecore.compare(agreecore.read(FOLDER / "play.eaf", shifted), "time-unit", "kappa")
        assert any("time origins differ" in text for text in report.to_dict()["warnings"]) == bool(origin)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (PLAY[:-30], "damaged or cut short"),
        ('<!DOCTYPE d [<!ENTITY e "x">]>' + eaf(), "entities, which are never resolved"),
        ('<!DOCTYPE d [<!ENTITY e SYSTEM "absent.txt">]>' + eaf(), "entities, which are never resolved"),
        (eaf(("", "<a>" * 5000, "</a>" * 5000)), "nested more than"),
        (eaf(('TIER_ID="t"', aligned(0, 7))), 'tier "t", annotation 1: its time slot "7" is not in the file'),
        (eaf(('TIER_ID="t"', aligned(2, 1))), "ends at 1 s, before it starts at 2 s"),
        (eaf(slots=["soon"]), 'time slot "0": "soon" is not a usable number'),
        (eaf(("", aligned(), aligned(1, 2), referring("b", "a"))), "is also the id of another"),
        (PLAY.replace('"ts2" TIME_VALUE', '"ts1" TIME_VALUE'), "two different times"),
        (PLAY.replace("milliseconds", "hours"), "TIME_UNITS"),
    ],
    ids=lambda value: value if len(value) < 40 else "",
)
def test_bad_eaf(text, message):
    with pytest.raises(InputError, match=message):
        read(text)


@pytest.mark.parametrize("name", ["export.txt", "export_spellings.txt", "export_by_tier.txt"])
def test_tab_exports(name):
    assert by_tier(agreecore.read(FOLDER / name)) == EXPORTED


def spelt(ms, spelling):
    clock = f"00:{ms // 60_000:02}:{ms // 1000 % 60:02}"
    forms = {
        "clock": f"{clock}.{ms % 1000:03}",
        "s": ms / 1000,
        "ms": ms,
        "pal": f"{clock}:{ms % 1000 // 40:02}",
    }
    return str(forms[spelling])


@pytest.mark.parametrize(
    "spellings", ["clock", "s", "ms", "pal", "clock s", "s ms", "ms pal", "clock s ms pal"]
)
@pytest.mark.parametrize("times", ["begin end duration", "begin end", "begin duration", "end duration"])
@pytest.mark.parametrize(
    ("names", "values"), [([], "1212"), (["t"], "abab"), (["t", ""], "abab"), (["t", "7"], "1212")]
)
def test_each_column_is_optional(names, times, spellings, values):
    spans = [(400, 9000), (9000, 11_200), (12_000, 30_040), (30_040, 31_000)]
    lines = []
    for (begin, end), value in zip(spans, values, strict=True):
        known = {"begin": begin, "end": end, "duration": end - begin}
        cells = [spelt(known[time], spelling) for time in times.split() for spelling in spellings.split()]
        lines.append("\t".join([*names, *cells, value]))
    (record,) = read("\n".join(lines), "elan:fps=25").records
    assert record.tier == ("t" if names else "codes")
    assert timed(record) == [(v, a / 1000, b / 1000) for v, (a, b) in zip(values, spans, strict=True)]


def test_an_export_of_several_files():
    study = read(
        '"#file:///v.mp4 -- offset: 0, duration: 9"\n\nt\t\t0\t900\t900\tx\tone.eaf\nt\t\t0\t800\t800\ty\ttwo.eaf'
    )
    assert {r.session: timed(r) for r in study.records} == {"one": [("x", 0, 0.9)], "two": [("y", 0, 0.8)]}


def test_an_export_with_no_values():
    study = read("nod\t\t0\t900\t900\nnod\t\t1000\t1500\t500")
    assert by_tier(study) == {"nod": [("nod", 0, 0.9), ("nod", 1, 1.5)]}
    assert "tier's name as its code" in warned(study)


def test_whole_seconds_are_not_taken_for_milliseconds():
    text = "t\t0\t5\t5\tx\nt\t5\t9\t4\ty"
    with pytest.raises(InputError, match="elan:unit=s"):
        read(text)
    assert by_tier(read(text, "elan:unit=s")) == {"t": [("x", 0, 5), ("y", 5, 9)]}


def test_milliseconds_with_a_point_are_not_taken_for_seconds():
    text = "t\t0.0\t500.0\t500.0\tx\nt\t500.0\t900.0\t400.0\ty"
    with pytest.raises(InputError, match="may be seconds or milliseconds"):
        read(text)
    assert by_tier(read(text, "elan:unit=ms")) == {"t": [("x", 0, 0.5), ("y", 0.5, 0.9)]}


def test_brief_annotations_get_a_warning():
    assert "elan:unit=s" in warned(read("t\t0\t60\t60\tx\nt\t60\t120\t60\ty"))


def test_numbers_as_spreadsheets_spell_them():
    assert by_tier(read("t\t5E+02\t2 000\t1 500\tx")) == {"t": [("x", 0.5, 2)]}


def test_a_faulty_first_row_is_pointed_out():
    with pytest.raises(InputError, match=r'row 1: .*"soon" is not a time'):
        read((FOLDER / "export.txt").read_bytes().replace(b"500", b"soon", 1))


def test_columns_that_are_not_clear_can_be_named():
    text = "t\t5.0\t1\tx\nt\t9\t1\ty"
    with pytest.raises(InputError, match="row 1: it is not clear which columns"):
        read(text, "elan")
    study = read(text, "elan:columns=tier,end,duration,value")
    assert by_tier(study) == {"t": [("x", 4, 5), ("y", 8, 9)]}
    assert "read as tier, end (s), duration (s), value" in told(study)


def test_a_wrong_duration_gets_a_warning():
    lines = [f"t\t{at}.0\t{at}.5\t{'0.9' if at == 3 else '0.5'}\tx" for at in range(8)]
    assert "row 4: its duration is not its end less its begin" in warned(read("\n".join(lines)))


def test_timecodes_need_a_rate():
    with pytest.raises(InputError, match="fps="):
        read("t\t00:00:01:05\t00:00:02:10\tx", "elan")


@needs_real_files
def test_real_pair():
    paths = sorted((REAL / "elan").glob("pair_*"))
    assert [sum(record.size for record in agreecore.read(path).records) for path in paths] == [19, 17]
    assert kappas(agreecore.read(paths))["time-unit", "arms"] == pytest.approx(0.588, abs=5e-4)


@needs_real_files
def test_real_dependent_tiers():
    study = agreecore.read(REAL / "elan" / "mpi_example_gesture_v2.3.eaf")
    assert (len(study.tiers), sum(record.size + len(record.marks) for record in study.records)) == (11, 315)


@needs_real_files
def test_real_export_equals_its_eaf():
    whole = by_tier(agreecore.read(REAL / "elan" / "chattr_noCHI.eaf"))
    part = by_tier(agreecore.read(REAL / "elan" / "chattr_noCHI_tab_export.txt"))
    assert [sum(map(len, tiers.values())) for tiers in (whole, part)] == [96, 60]
    assert part == {tier: whole[tier] for tier in part}
