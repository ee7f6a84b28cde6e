"""Praat's TextGrid."""

import pytest

import agreecore
from agreecore import InputError
from tests.adapters.importing import read, warned
from tests.adapters.vendors import by_tier
from tests.places import FIXTURES, REAL, needs_real_files

SHORT = (FIXTURES / "textgrid" / "short.TextGrid").read_text(encoding="utf-8")
LONG = (FIXTURES / "textgrid" / "long.TextGrid").read_text(encoding="utf-8")
TIERS = {
    "words": [("café", 0.25, 0.9), ('say "two"\nxmin = 2 ! <b>', 0.9, 1.5)],
    "tones": [("H*", 0.5, 0.5), ("L%", 1.25, 1.25)],
}


@pytest.mark.parametrize(
    "text",
    [
        SHORT,
        LONG,
        LONG.replace("\n", " \n"),
        LONG.replace("xmin = 0", "xmin=0")
        .replace("item [", "item[")
        .replace("intervals [1]", "intervals [ 1 ]"),
        LONG.replace("0.25", "0,25").replace("0.9", "9e-01"),
        SHORT.replace("<exists>", '<exists> ! 3 "tiers" once'),
        SHORT.replace('ooTextFile"\nObject class = ', 'ooTextFile short"\n'),
    ],
)
def test_both_forms(text):
    study = read(text)
    assert by_tier(study) == TIERS
    assert not any(len(record.marks) or record.end for record in study.records)


def test_tiers_of_one_name_stay_apart():
    study = read(SHORT.replace('"tones"', '"words"'))
    assert by_tier(study) == {"words": TIERS["words"], "words (2)": TIERS["tones"]}
    assert 'line 27: another tier is called "words"' in warned(study)


def test_a_point_with_no_label_gets_a_warning():
    assert '"tones" has 1 point with no label' in warned(read(SHORT.replace("H*", "")))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (SHORT[: SHORT.index("1.25")], "the file ends where a time should follow"),
        (SHORT[:-2], "line 34: a quote opens a label"),
        (SHORT.replace("\n4\n", "\n3\n"), "stands where a tier's class should"),
        (SHORT.replace("\n4\n", "\n999999999\n"), '"TextTier" stands where a time should'),
        (SHORT.replace("\n4\n", "\n4.5\n"), "not a number of intervals"),
        (SHORT.replace("<exists>\n2", "<exists>\n1"), "more follows than the stated numbers"),
        (SHORT.replace('0.9\n"café', '0.1\n"café'), 'line 18: "café" ends at 0.1 s, before it starts'),
        (SHORT.replace("TextTier", "PitchTier"), "neither IntervalTier nor TextTier"),
        (SHORT[: SHORT.index("<exists>")] + "<absent>\n", "holds no data"),
        (b"ooBinaryFile\x08TextGrid\0\0\0", "Save as text file"),
    ],
)
def test_bad_input(text, message):
    with pytest.raises(InputError, match=message):
        read(text)


@needs_real_files
@pytest.mark.parametrize(
    ("name", "sizes"),
    [("mary_long_utf16be", [14, 4, 4]), ("bobby_short_newlines", [4, 1, 4]), ("short_points", [4, 0, 4])],
)
def test_real_files(name, sizes):
    study = agreecore.read(REAL / "textgrid" / f"{name}.TextGrid")
    assert [record.size for record in study.records] == sizes
