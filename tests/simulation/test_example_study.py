"""fixtures/study shows what it is meant to show."""

import runpy
import shutil

import numpy as np

import agreecore
from tests.places import FIXTURES


def test_the_files_are_those_that_the_script_makes():
    made = runpy.run_path(str(FIXTURES / "make_study.py"))["exports"]()
    assert {path.name: path.read_text("utf-8") for path in (FIXTURES / "study" / "exports").iterdir()} == made


def test_everyone_passes_and_the_planted_faults_show(tmp_path):
    shutil.copytree(FIXTURES / "study", tmp_path / "study", ignore=shutil.ignore_patterns("out"))
    report = agreecore.run(tmp_path / "study" / "study.toml")
    assert report.passed and not report.warnings
    written = sorted(path.name for path in (tmp_path / "study" / "out").iterdir())
    assert written == ["agreement.html", "agreement.xlsx", "disagreements.csv"]
    drifts = [drift for drift in report.drift if drift.method == "time-unit"]
    assert {(drift.observers[1], drift.low) for drift in drifts if drift.low} == {("coderB", ("sim07",))}
    assert {drift.observers[1] for drift in drifts if drift.falling} == {"coderC"}
    table = next(r for r in report.pooled if (r.tier, r.method) == ("engagement", "time-unit")).tables[0]
    worst = np.unravel_index(np.triu(table.counts + table.counts.T, 1).argmax(), table.counts.shape)
    assert {table.labels[at] for at in worst} == {"supported joint", "coordinated joint"}
