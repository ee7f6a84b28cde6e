"""The printout of Program STANDARD."""

import pytest

import agreecore
from tests.statistics.calls import SMOKING, rated

CARDS = {"expert": "1223332113", "ann": "1233222123", "ben": "3223311112", "cy": "1233211133"}


@pytest.fixture
def printout(tmp_path):
    def paragraphs(study, **settings):
        file = tmp_path / "out.txt"
        agreecore.compare(study, **settings).write(file, "standard")
        return file.read_text(encoding="utf-8").strip().split("\n\n")

    return paragraphs


def test_the_example_cards(printout):
    heading, _, *rest = printout(agreecore.ratings({k: list(v) for k, v in CARDS.items()}), standard="expert")
    assert heading.startswith("PROGRAM STANDARD\n")
    assert rest == [
        "WITH 10 CASES 3 CATEGORIES 3 OBSERVERS",
        "THE STANDARD CARD WAS READ AS\n1223332113",
        "THE FIRST DATA CARD WAS READ AS\n1233222123",
        "G OF 2.6345 ----- P LESS THAN .01",
    ]


def test_cards_have_80_columns_and_punch_10_as_0(printout):
    card = "9 10 " * 45
    found = printout(rated(f"{card}/{card}"), standard="o2")
    assert f"THE STANDARD CARD WAS READ AS\n{'90' * 40}\n{'90' * 5}" in found
    assert found[-1] == "G OF 9.4340 ----- P LESS THAN .001"


def test_words_gaps_and_agreement_below_chance(printout):
    found = printout(rated("no yes no yes no / yes no yes no ."), standard="o1")
    assert "THE FIRST DATA CARD WAS READ AS\nyes  no  yes  no  ." in found
    assert found[-1] == "G OF -1.7321 ----- P LESS THAN .10 (AGREEMENT IS BELOW CHANCE)"


def test_each_session_is_a_job_and_then_all_are(printout, tmp_path):
    rows = [
        f"{session},{item},{observer},{code}"
        for session in ("spring", "autumn")
        for observer, card in CARDS.items()
        for item, code in enumerate(card)
    ]
    file = tmp_path / "long.csv"
    file.write_text("\n".join(["session,item,observer,code", *rows]), encoding="utf-8")
    found = printout(agreecore.read(file), standard="expert")
    assert found.count("G OF 2.6345 ----- P LESS THAN .01") == 2
    assert found[-3:-1] == ["ALL SESSIONS TOGETHER", "WITH 20 CASES 3 CATEGORIES 3 OBSERVERS"]


def test_an_undefined_g_has_its_reason(printout):
    assert printout(rated("1 1 1 / 1 2 1"), standard="o1")[-1].startswith("G IS UNDEFINED: shuffling")


def test_without_a_standard(printout):
    with pytest.raises(agreecore.InputError, match="--standard"):
        printout(agreecore.table(SMOKING))
