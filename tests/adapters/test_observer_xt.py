import csv

import pytest

import agreecore
from agreecore import SECOND, InputError, InputFile
from agreecore_adapters import observer_xt
from tests.adapters.importing import read, timed, told, warned
from tests.adapters.mutating import survives_damage
from tests.adapters.saving import HEADER_WAYS, SHEET_WAYS, content, delimited, saved, xlsx
from tests.adapters.vendors import by_tier
from tests.places import FIXTURES, REAL, needs_real_files

FOLDER = FIXTURES / "observer-xt"
FILES = sorted(FOLDER.iterdir())
(IMPORTER,) = observer_xt.agreecore_importers()
VISIT = {
    "Mother": [("Hold", 0, 4.5), ("Kiss", 6.53, 6.53)],
    "Infant": [("Gaze", 1.25, 4), ("Gaze", 4, 12.04), ("Coo", 75.5, 75.5)],
}


def log(*rows, header="Time_Relative_sf,Behavior,Event_Type"):
    return read("\n".join([header, *rows]))


def with_durations(*rows):
    return log(*rows, header="Time_Relative_sf,Duration_sf,Behavior,Event_Type")


def only(columns):
    with (FOLDER / "new.csv").open(encoding="utf-8") as file:
        rows = [[row[name] for name in columns] for row in csv.DictReader(file)]
    return delimited([columns, *rows])


@pytest.mark.parametrize("path", FILES, ids=lambda path: path.name)
def test_every_layout_gives_the_same_visit(path):
    study = agreecore.read(path)
    assert (study.sources[0].format, study.sessions, study.warnings) == ("observer-xt", ("Visit 1",), ())
    assert by_tier(study) == VISIT
    assert "1 row with no behaviour, skipped" in told(study)


@pytest.mark.parametrize("way", [*SHEET_WAYS, *HEADER_WAYS])
@pytest.mark.parametrize("name", ["new.csv", "no_stops.csv"])
def test_however_saved(name, way, tmp_path):
    study = agreecore.read(saved(FOLDER / name, way, tmp_path))
    assert content(study) == content(agreecore.read(FOLDER / name))


@pytest.mark.parametrize("path", FILES, ids=lambda path: path.name)
def test_damage(path):
    survives_damage(IMPORTER, path.read_bytes())


@pytest.mark.parametrize(
    "columns",
    [
        ["Time_Relative_hmsf", "Event_Type"],
        ["Time_Relative_hms", "Time_Relative_f", "Event_Type"],
        ["Time_Relative_sf", "Duration_sf"],
    ],
)
def test_optional_columns(columns):
    assert by_tier(read(only([*columns, "Subject", "Behavior"]))) == VISIT


def test_whole_seconds_are_warned_of():
    assert "whole seconds" in warned(read(only(["Time_Relative_hms", "Behavior", "Event_Type"])))


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        (["Date_Time_Absolute_dmy_hmsf", "Event_Type"], "no relative times"),
        (["Time_Relative_sf"], "neither Event_Type nor Duration_sf"),
    ],
)
def test_too_few_columns(columns, message):
    with pytest.raises(InputError, match=message):
        read(only([*columns, "Behavior"]))


def test_the_oldest_header():
    rows = ['"00:00:01.5","one","rest","State start"', '"00:01:02.5","one","rest","State stop"']
    study = log(*rows, header='"Header Lines:","2"\n"Time","Observation Name","Behavior","State Event"')
    assert (study.sessions, timed(study.records[0])) == (("one",), [("rest", 1.5, 62.5)])


def test_a_clock_that_r_made_a_date():
    rows = ["1899-12-31,a,State start", "1899-12-31 00:00:06.53,a,State stop"]
    assert by_tier(log(*rows, header="Time_Relative_hmsf,Behavior,Event_Type")) == {"codes": [("a", 0, 6.53)]}


def test_the_clock_refines_six_digits_where_it_agrees():
    rows = ["12345.7,03:25:45.678,a,State start", "12400.1,26:40.1,a,State stop"]
    study = log(*rows, header="Time_Relative_sf,Time_Relative_hmsf,Behavior,Event_Type")
    assert timed(study.records[0]) == [("a", 12345.678, 12400.1)]


def test_modifiers_on_request():
    study = agreecore.read(FOLDER / "new.csv", format="observer-xt:modifiers=true")
    assert [code for code, *_ in by_tier(study)["Infant"]] == ["Gaze (Toy)", "Gaze (Café)", "Coo"]


def test_modifiers_pair_the_rows_even_when_left_out():
    rows = ["0,a,x,State start", "1,a,y,State start", "2,a,y,State stop", "5,a,x,State stop"]
    study = log(*rows, header="Time_Relative_sf,Behavior,Modifier_1,Event_Type")
    assert timed(study.records[0]) == [("a", 0, 5), ("a", 1, 2)]


def test_rows_in_any_order_and_case():
    study = log("9,a,state STOP", "5,a,State start", "5,A,State stop", "0,a,State start")
    assert (timed(study.records[0]), study.warnings) == ([("a", 0, 5), ("a", 5, 9)], ())


def test_the_stop_row_beats_the_duration():
    study = with_durations("100.001,3.00049,a,State start", "103.002,0,a,State stop")
    assert timed(study.records[0]) == [("a", 100.001, 103.002)]


def test_a_duration_far_from_the_stop_is_warned_of():
    study = with_durations("0,2,a,State start", "12,0,a,State stop")
    assert timed(study.records[0]) == [("a", 0, 12)]
    assert 'row 2: "a" has a duration of 2 s, but runs to its stop in row 3' in warned(study)


def test_durations_leave_no_false_gap():
    study = with_durations(
        "100.001,3.00049,a,State start", "103.002,1,b,State start", "104.1,1,a,State start"
    )
    assert timed(study.records[0]) == [("a", 100.001, 103.002), ("b", 103.002, 104.002), ("a", 104.1, 105.1)]
    assert not study.warnings


def test_a_state_that_never_stops():
    study = log("1,a,State start", "2,b,State start", "7,b,State stop")
    assert timed(study.records[0]) == [("a", 1, 7), ("b", 2, 7)]
    assert 'data.csv, row 2: "a" starts at 1 s and never stops, so it runs to the end (7 s)' in warned(study)


def test_the_end_may_be_a_row_with_no_behaviour():
    assert timed(log("1,a,State start", "9,,State point").records[0]) == [("a", 1, 9)]


def test_an_observation_with_only_a_comment_is_an_empty_record():
    rows = ["1,one,x,a,Point", "1,two,,,State point"]
    study = log(*rows, header="Time_Relative_sf,Observation,Subject,Behavior,Event_Type")
    assert [(r.session, r.tier, r.size) for r in study.records] == [("one", "x", 1), ("two", "x", 0)]


def test_one_stop_row_is_missing():
    study = log("1,a,State start", "4,a,State start", "6,a,State stop", "9,b,Point")
    assert timed(study.records[0])[:2] == [("a", 1, 4), ("a", 4, 6)]
    assert "row 2" in warned(study)
    study = with_durations("1,2,a,State start", "4,2,a,State start", "6,0,a,State stop")
    assert timed(study.records[0]) == [("a", 1, 3), ("a", 4, 6)]
    assert "runs for its duration" in warned(study)


def test_stops_with_no_start_are_all_named():
    study = log(*(f"{time},a,State stop" for time in range(5)), "8,b,Point")
    assert timed(study.records[0]) == [("b", 8, 8)]
    assert 'row 2: "a" stops at 0 s with no start' in warned(study)
    assert "more stops with no start (2), in row 5, 6" in warned(study)


def test_a_row_of_totals_is_no_session():
    study = log("one,1,a,Point", "Total,1,,", header="Observation,Time_Relative_sf,Behavior,Event_Type")
    assert study.sessions == ("one",)
    assert "row 3: it has no behaviour" in warned(study)


def test_a_state_with_no_behaviour_is_warned_of():
    assert "row 2: it has no behaviour" in warned(log("1,NA,State start", "2,a,Point"))


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("1,0,a,Sate start", 'row 3: "a" has the event type "Sate start"'),
        (",0,a,Point", 'row 3: "a" has no time'),
        ("1,-2,a,State start", 'row 3: "a" has a negative duration'),
        ("soon,0,a,Point", 'row 3: in column "Time_Relative_sf", "soon" is not a time'),
    ],
)
def test_bad_rows(row, message):
    with pytest.raises(InputError, match=message):
        with_durations("0,0,a,Point", row)


def test_two_event_logs_are_warned_of():
    study = log("1,one,a,Point", "1,two,a,Point", header="Time_Relative_sf,Event_Log,Behavior,Event_Type")
    assert "event logs are read as one" in warned(study)


def test_sheets_name_sessions_where_no_column_does():
    rows = [["Time_Relative_sf", "Behavior", "Event_Type"], [1, "a", "Point"]]
    book = xlsx({"one": rows, "two": rows})
    assert read(book, name="data.xlsx").sessions == ("one", "two")
    assert len(read(book, "observer-xt:sheet=two", "data.xlsx").records) == 1


@pytest.mark.parametrize(
    "text",
    [
        "Time,Behavior\n1,a\n",
        "Time,Subject,Behavior,Status\n1,x,a,START\n",
        "time,behavior,event type\n1,a,social\n",
    ],
)
def test_other_sheets_are_not_claimed(text):
    assert not IMPORTER.detect(InputFile("data.csv", text.encode()))


@needs_real_files
@pytest.mark.parametrize(
    ("name", "sessions", "subjects", "states", "points"),
    [
        ("ccber_88888HE.xlsx", 1, 1, 60, 56),
        ("classroom_multi_observation.csv", 8, 6, 810, 0),
        ("mice_C20_P2_coderRP.csv", 1, 3, 26, 0),
        ("mice_C20_P2_coderTR.csv", 1, 3, 17, 0),
    ],
)
def test_real_files(name, sessions, subjects, states, points):
    study = agreecore.read(REAL / "observer-xt" / name)
    lasting = [duration > 0 for record in study.records for duration in record.data.duration.tolist()]
    assert (len(study.sessions), len(study.tiers), study.warnings) == (sessions, subjects, ())
    assert (lasting.count(True), lasting.count(False)) == (states, points)


@needs_real_files
def test_the_first_real_state():
    events = agreecore.read(REAL / "observer-xt" / "ccber_88888HE.xlsx").records[0].data
    assert (events.names()[0], events.onset[0]) == ("NotHoldingBaby", 0)
    assert events.offset[0] / SECOND == pytest.approx(4.033, abs=0.001)


@needs_real_files
@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("format", [None, "events", "sdis", "observer-xt", "interact"])
def test_the_mice_pair_before_and_after_converting(format, tmp_path):
    study = agreecore.read(REAL / "observer-xt" / "mice_*.csv")
    if format:
        study = agreecore.read(agreecore.convert(study, tmp_path / "both.txt", format))
    report = agreecore.compare(study, "time-unit", "kappa")
    kappas = [report.value("kappa", tier=tier) for tier in ("Base", "Middle", "Tip")]
    assert kappas == pytest.approx([0.887, 0.781, 0.877], abs=0.0005)
