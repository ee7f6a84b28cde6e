import pytest

import agreecore
from agreecore import LIMITS, SECOND, UNCODED, InputError, InputFile, Scheme
from agreecore_adapters import sdis
from tests.adapters import importing
from tests.adapters.importing import timed, told, warned
from tests.adapters.mutating import survives_damage
from tests.adapters.saving import TEXT_WAYS, content, saved
from tests.places import FIXTURES, REAL, needs_real_files

FOLDER = FIXTURES / "sdis"
FILES = sorted(FOLDER.iterdir())
(IMPORTER,) = sdis.agreecore_importers()


def read(text):
    return importing.read(text, name="data.sds")


def events(study):
    return {(r.session, r.tier): timed(r) for r in study.records if r.size}


def codes(study):
    return {(r.session, r.tier): " ".join(r.data.names()) for r in study.records}


def test_timed():
    study = agreecore.read(FOLDER / "timed.sds")
    assert events(study) == {
        ("Dyad 1 #1", "Child play"): [("Building", 2, 10), ("Pretend", 12, 20.5), ("Détour", 20.5, 30)],
        ("Dyad 1 #1", "Parent"): [("Talk", 5, 8), ("Point", 9, 9)],
        ("Dyad 1 #2", "Child play"): [("Building", 1, 4)],
        ("Dyad 1 #2", "Parent"): [("Talk", 1, 4)],
        ("2 #1", "Child play"): [("Pretend", 3, 9)],
    }
    assert study.schemes["Child play"] == Scheme(("Building", "Pretend", "Détour"))
    assert [(r.start, r.end, r.factors) for r in study.records[1::2]] == [
        (0, 30 * SECOND, {"Skill": "High", "Place": "Lab"}),
        (None, None, {"Skill": "High", "Place": "Lab"}),
        (None, None, {"Skill": "Low", "Place": "Home"}),
    ]
    assert not study.warnings


def test_state_by_onsets_and_by_durations():
    found = events(agreecore.read(FOLDER / "state.sds"))
    for session in ("onsets", "durations"):
        assert found[session, "set 1"] == [("Sit", 10, 25), ("Stand", 25, 32), ("Sit", 32, 40)]
        assert found[session, "set 2"] == [("On", 10, 18), ("Off", 18, 40)]


def test_event_is_one_sequence():
    study = agreecore.read(FOLDER / "event.sds")
    assert codes(study) == {
        ("Class A #1", "codes"): "Ask Answer Tell",
        ("Class A #2", "codes"): "Ask Guess Ask Answer",
        ("Class B #1", "codes"): "Tell Tell Guess",
    }
    assert study.schemes == {"codes": Scheme(("Ask", "Tell", "Answer", "Guess"))}
    assert "its sets were joined" in told(study)


def test_interval():
    study = agreecore.read(FOLDER / "interval.sds")
    assert codes(study) == {
        ("Night 1", "State"): f"Awake Awake Awake {UNCODED} {UNCODED} {UNCODED} Awake+Asleep Asleep",
        ("Night 1", "Cry"): "yes no no no no no no yes",
    }
    assert study.schemes["Cry"] == Scheme(("no", "yes"))
    assert not any(record.data.independent for record in study.records)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Interval; a,a b,/", {"a": "yes yes no", "b": "no yes no"}),
        ("Interval (a b); a *2,b/", {"codes": "a a b"}),
        ("Interval (a b); a,c/", {"codes": "a c"}),
        ("Interval (a b) c; a,d/", {"set 1": f"a {UNCODED}", "c": "no no", "d": "no yes"}),
        ("Multievent; b a. c./", {"codes": "a+b c"}),
        ("Multievent (a b) (c); b a c. d. c/", {"set 1": "a+b", "set 2": "c c", "codes": "d"}),
        ("event 1 2 -1; 1.0 2 -1; /", {"codes": "1 2 -1"}),
    ],
)
def test_tiers_of_untimed_data(text, expected):
    assert codes(read(text)) == {("1", tier): names for tier, names in expected.items()}


def test_multievent_is_a_sequence_for_each_set():
    study = agreecore.read(FOLDER / "multievent.sds")
    assert list(codes(study).values()) == ["Serve Drive Lob Drive", "In In NA", "Serve", "Out"]
    assert {record.kind for record in study.records} == {"sequence"}
    assert "NA" in study.schemes["Landed"].codes


def test_what_boris_writes():
    study = agreecore.read(FOLDER / "undeclared.sds")
    spans = [("rat_walk", 1.5, 6.25), ("rat_sniff", 4, 8), ("rat_squeak", 5.125, 5.125), ("rat_jump", 7, 7)]
    assert (events(study), study.warnings) == ({("cage 1", "codes"): spans}, ())
    assert "read as points" in told(study)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Timed a; a,1-4) a,7-8/", [("a", 1, 5), ("a", 7, 8)]),
        ("Timed a; a,1.0-4.5) a,7.0- ,8.9)/", [("a", 1, 4.6), ("a", 7, 9)]),
        ("Timed a; a,1.000-1.001/", [("a", 1, 1.001)]),
        ("Timed 1 2; 1,1- 2,3- 5 ,9/", [("1", 1, 3), ("2", 3, 5)]),
        ("Timed a; a , 1 - 4 a,5-,9/", [("a", 1, 4), ("a", 5, 9)]),
        ("Timed <minutes> a; a,0.5-2/", [("a", 30, 120)]),
        ("Timed <ms> a; a,500-2000/", [("a", 0.5, 2)]),
        ("Timed a; a,0:59:59-1:00:01/", [("a", 3599, 3601)]),
        ("State a b; ,0 a,0 ,9 & ,0 b,2 ,9/", [("a", 0, 9), ("b", 2, 9)]),
        ("State a b; a=2 b=0:03/", [("a", 0, 2), ("b", 2, 5)]),
    ],
)
def test_times(text, expected):
    study = read(text)
    assert (timed(study.records[0]), study.warnings) == (expected, ())


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Event a;\na\nb/", 'data.sds, line 3: the code "b" is not declared'),
        ("Event a;\nA/", 'line 2: "A" differs in case'),
        ("Event a;\na a\n", "line 2: the last unit does not end with /"),
        ("Event a * F (x y);\na (z)/", 'line 2: "z" is not a declared level of F'),
        ("Event a;\n<x> a/\n<x> a/", 'line 3: an earlier session is also called "x"'),
        (
            "Timed a b;\na,1- & b,2-7/",
            'line 2: "a" starts at 1 s in a session with no end, so it runs to the last time, 7',
        ),
        ("State a b;\na,1 b,1 ,4/", 'line 2: "a" starts at 1 s and ends at once'),
        ("Timed <frames> a; a,1-2/", 'the unit "frames" is not known'),
    ],
)
def test_warnings(text, message):
    assert message in warned(read(text))


def test_an_undeclared_code_stays_with_its_stream():
    study = read("State ($A = a) ($B = b); a,0 & b,0 x,2 ,5/")
    assert events(study)["1", "B"] == [("b", 0, 2), ("x", 2, 5)]


def test_declared_codes_may_differ_in_case():
    assert read("Event a A; a A/").records[0].data.names() == ["a", "A"]


def test_labels_of_sessions_and_the_observer_factor():
    assert read("Event; <a> x; <b> x/").sessions == ("a", "b")
    study = read("Event x * observer (p q); x (p)/ x (q)/ x (p)/")
    assert [(r.session, r.observer, r.factors) for r in study.records] == [
        ("1", "p", {}),
        ("1", "q", {}),
        ("2", "p", {}),
    ]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Interval a b;\na,\nb+,a/", r'line 3: "a?,?b\+,a" looks like a context code'),
        ("Interval a b;\n+b,a/", "line 2: .* context code"),
        ("Multievent a b;\na b-./", "line 2: .* context code"),
        ("Timed a;\na,+5/", "line 2: .* context code"),
        ("Timed a;\na,-5/", "line 2: .* context code"),
        ("Timed a;\na,1,5-2,5/", "line 2: .* decimals with a point"),
        ("Timed a;\na,1-2 a/", 'line 2: "a" is syntax that cannot be read'),
        ("Timed a;\na=2/", 'line 2: "a=2" is syntax'),
        ("Timed a;\na,5-2/", 'line 2: "a" ends at 2 s, before it starts at 5 s'),
        ("Timed a;\na,1:75-/", 'line 2: "1:75" is not a time'),
        ("Timed a;\na,1-2 ,3 a,4-5/", 'line 2: ",3" is a time with no code'),
        ("Timed a;\na,1-2 ,3 & a,1-2 ,4/", "line 2: the session's end is given twice"),
        ("State a;\na,1-2/", 'line 2: "a,1-2" is syntax'),
        ("State a;\na,1 a=2/", "line 2: a duration follows an onset"),
        ("Event a;\na*3/", r'line 2: "a\*3" is syntax'),
        ("Event a;\na <x> a/", "line 2: the label .* is inside a session"),
        ("Event a;\na (x)/", "line 2: .* a factor that is not declared"),
        ("Event a * Observer (p);\na/", "line 2: this session has no level of Observer"),
        ("Event (a b)\n(b c); a/", 'line 2: "b" is declared twice'),
        ("Event a b", "the declaration never ends"),
        ("Event (a b; a/", "line 1: .* Declare codes as"),
        ("Interval a;\na*0/", "line 2: the repeat count"),
        (f"Interval a;\na*{LIMITS.repeat + 1}/", "line 2: the repeat count"),
        ("Interval a;\na*" + "9" * 5000 + "/", "line 2: the repeat count"),
        ("Interval a;" + f"*{LIMITS.repeat}," * 1000 + "/", "more than 5,000,000"),
        ("Interval a;" + "," * (LIMITS.rows + 1) + "/", "more than 5,000,000 events or intervals"),
        ("Event a;" + ";" * 250_000 + "/", "more than 250,000 records"),
        (f"Interval a b c d e f; *{LIMITS.repeat}/", "more than 5,000,000 ratings"),
    ],
    ids=lambda value: value[:30],
)
def test_errors(text, message):
    with pytest.raises(InputError, match=message):
        read(text)


@pytest.mark.parametrize(
    ("text", "message"), [("! open\nEvent; a/", "never closed"), ("a b c/", "must open with")]
)
def test_errors_where_the_format_is_named(text, message):
    with pytest.raises(InputError, match=message):
        importing.read(text, "sdis")


@pytest.mark.parametrize("way", TEXT_WAYS)
@pytest.mark.parametrize("path", FILES, ids=lambda path: path.stem)
def test_however_saved(path, way, tmp_path):
    assert content(agreecore.read(saved(path, way, tmp_path))) == content(agreecore.read(path))


@pytest.mark.parametrize("blank", ["   ", "\t", "\u00a0"])
@pytest.mark.parametrize("path", FILES, ids=lambda path: path.stem)
def test_stray_blanks_and_another_suffix(path, blank):
    text = path.read_text(encoding="utf-8").replace("\n", f"{blank}\n\n{blank}").replace(";", f"{blank};")
    assert content(importing.read(text, name=f"{path.stem}.txt")) == content(agreecore.read(path))


@pytest.mark.parametrize("path", FILES, ids=lambda path: path.stem)
def test_damage(path):
    survives_damage(IMPORTER, path.read_bytes(), examples=150)


@pytest.mark.parametrize(
    "text",
    [
        "Event;Onset;Offset\na;1;2\n",
        "State,Onset\non/off,1\n",
        "Interval;anna;ben\n1;a;/\n2;/;b\n",
        "Interval;anna;ben\n1;a;/\n",
        "Event log\ncode;onset\na;1\n",
        "Interval (10 s);anna;ben\n1;a;b\n",
    ],
)
def test_sheets_are_not_claimed(text):
    assert not IMPORTER.detect(InputFile("data.csv", text.encode()))


def test_table_1_gives_the_same_report_as_its_sheet():
    published = FIXTURES / "published"
    ours, sheet = (agreecore.compare(agreecore.read(published / name)) for name in ("table1", "table1.csv"))
    assert ours.to_dict()["results"] == sheet.to_dict()["results"]
    assert ours.value("kappa", method="time-unit") == pytest.approx(0.37145, abs=1e-5)


@needs_real_files
@pytest.mark.parametrize(
    ("name", "units", "sessions", "size"),
    [
        ("couples", 25, 86, 5391),
        ("kung", 10, 54, 54 * 8 * 180),
        ("mominf", 10, 20, 1125),
        ("mominf_aliases", 10, 20, 1125),
        ("srfour", 8, 8, 823),
        ("lince_event", 1, 5, 20),
    ],
)
def test_real_files(name, units, sessions, size):
    study = agreecore.read(REAL / "sdis" / f"{name}.sds")
    assert len({session.split(" #")[0] for session in study.sessions}) == units
    assert (len(study.sessions), sum(record.size for record in study.records)) == (sessions, size)
    assert ['"RSA" is not declared' in text for text in study.warnings] == [True] * (name == "lince_event")
    assert name != "kung" or {record.size for record in study.records} == {180}


@needs_real_files
def test_the_real_aliases_stand_for_the_same_events():
    plain, aliased = (agreecore.read(REAL / "sdis" / name) for name in ("mominf.sds", "mominf_aliases.sds"))
    shortened = {key: [(code[:4], *times) for code, *times in own] for key, own in events(aliased).items()}
    assert shortened == events(plain)


@needs_real_files
def test_real_multievents():
    assert "INICIO DE JUEGO" in agreecore.read(REAL / "sdis" / "basketball_multievent.sds").tiers
    assert agreecore.read(REAL / "sdis" / "lince_multievent.sds").schemes["Adaptacion"].codes == ("A", "NA")
