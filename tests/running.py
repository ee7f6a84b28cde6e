"""Runs the command line in this process, and builds small studies."""

import json
from pathlib import Path

from click.testing import CliRunner

import agreecore
from agreecore.cli import main


def run(*arguments, input=None):
    return CliRunner().invoke(main, [str(argument) for argument in arguments], input=input)


def run_json(*arguments):
    result = run(*arguments, "-r", "json")
    assert result.exit_code == 0, result.stderr
    return json.loads(result.stdout)


def refusal(*arguments, status=2):
    """The message of a run that must fail cleanly."""
    result = run(*arguments)
    assert result.exit_code == status, result.output
    assert "Traceback" not in result.output
    assert result.stdout == ""
    return result.stderr


def timed(*records, **bounds):
    """A study from ("observer session tier", "code 0 5, code 5 9") pairs; session and tier may be left out."""
    rows = []
    for names, events in records:
        observer, session, tier = (*names.split(), *["s", "t"][len(names.split()) - 1 :])
        for event in events.split(","):
            code, onset, offset = event.split() or ("", None, None)
            start, end = bounds.get(observer, (None, None))
            times = {"onset": onset, "offset": offset, "session_start": start, "session_end": end}
            rows.append(
                {"observer": observer, "session": session, "tier": tier, "code": code.strip("_"), **times}
            )
    return agreecore.events(rows)


def write(path, text):
    path = Path(path)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, encoding="utf-8")
    return path


def cells(result):
    """A result's first table, without its empty cells."""
    table = result.tables[0]
    return {
        (row, column): table.counts[i, j]
        for i, row in enumerate(table.labels)
        for j, column in enumerate(table.labels)
        if table.counts[i, j]
    }
