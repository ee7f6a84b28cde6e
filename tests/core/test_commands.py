"""Help, usage errors, `inspect` and `plugins`."""

import subprocess
import sys

import pytest

import agreecore
from agreecore.cli.main import COMMANDS
from tests.places import FIXTURES
from tests.running import refusal, run, run_json, write

TABLE_1 = FIXTURES / "published" / "table1.csv"


@pytest.mark.parametrize("command", COMMANDS)
def test_each_commands_help_has_an_example(command):
    assert f"  agreecore {command}" in run(command, "--help").stdout.partition("Example")[2]


def test_version():
    assert run("--version").stdout == f"agreecore {agreecore.__version__}\n"


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["-m", "gsec"], 'Did you mean "gseq"?'),
        (["-m", "gseq:tolerence=1"], 'Did you mean "tolerance"?'),
        (["-m", "gseq:tolerance=soon"], "must be a number"),
        (["-m", "gseq:tolerance=nan"], "must be a number"),
        (["-m", "gseq:tolerance=-1"], "at least 0"),
        (["-m", "gseq:5"], "NAME=VALUE"),
        (["-s", "capa"], 'Did you mean "kappa"?'),
        (["-r", "jason"], 'Did you mean "json"?'),
        (["--only", "1"], 'write a name and "="'),
        (["--only", "observer=1"], "only one observer"),
        (["--bootstrap", "3"], "100 to"),
    ],
)
def test_bad_usage(arguments, message):
    assert message in refusal("compare", TABLE_1, *arguments)


def test_an_unknown_command_suggests_the_nearest():
    assert 'Did you mean "compare"?' in refusal("compair")


def test_a_small_run_imports_nothing_heavy():
    code = (
        "import sys; from agreecore.cli import main; main(sys.argv[1:], standalone_mode=False);"
        "heavy = {'scipy', 'matplotlib', 'openpyxl', 'jinja2', 'pandas', 'distributed'} & set(sys.modules);"
        "sys.exit(str(heavy) if heavy else 0)"
    )
    done = subprocess.run([sys.executable, "-c", code, "compare", TABLE_1], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert "gseq" in done.stdout


def test_inspect_counts_codes_and_tells_what_is_suspect(here):
    rows = "observer,code,onset,offset\na,groom,0,5\na,grom,4,6\na,\x1b[31mpeck,7,7\nb,groom,0,2.5\nb,groom,0,2.5\n"
    (here / "f.csv").write_bytes(rows.encode("utf-16"))
    facts = run_json("inspect", "f.csv")
    groom = next(code for code in facts["tiers"][0]["codes"] if code["code"] == "groom")
    assert (groom["count"], groom["seconds"], groom["observers"]) == (3, 10, {"a": 1, "b": 2})
    text = " ".join(run("inspect", "f.csv").stdout.split())
    for part in (
        "events UTF-16",
        "2 observers: a, b",
        '"grom" and "groom"',
        "overlap",
        "doubled rows",
        "\\x1b[31mpeck",
    ):
        assert part.lower() in text.lower()


def test_inspect_shows_files_that_cannot_be_compared(here):
    rows = "observer,code,onset,offset\na,x,0,5\n"
    assert (
        "cannot be compared as they are" in run("inspect", write("a.csv", rows), write("b.csv", rows)).stdout
    )


def test_plugins_lists_all_and_describes_one():
    listed = run_json("plugins")
    assert listed["faults"] == []
    assert {(p["origin"], p["version"]) for p in listed["plugins"]} == {("agreecore", agreecore.__version__)}
    assert all(p["citation"] for p in listed["plugins"] if p["kind"] == "statistic")
    assert all(option["help"] for p in listed["plugins"] for option in p["options"])
    assert max(map(len, run("plugins").stdout.splitlines())) <= 80
    page = run("plugins", "gseq").stdout
    assert "tolerance (a number; default 5)" in page
    assert "Bakeman" in page
