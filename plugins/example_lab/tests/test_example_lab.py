from pathlib import Path

import agreecore
from agreecore import testing
from example_lab import BANGDIWALA, MIDPOINT, SCOREBOARD, STOPWATCH

LOGS = sorted(Path(__file__).parent.glob("*.log"))


def test_the_plugins_conform():
    testing.check_importer(STOPWATCH, *LOGS)
    testing.check_method(MIDPOINT)
    testing.check_statistic(BANGDIWALA)
    testing.check_reporter(SCOREBOARD)


def test_links_worked_by_hand():
    # The middles are 10, 31.25, 51.25 and 75 s against 10.5, 32.5 and 67 s.
    session = agreecore.compare(agreecore.read(LOGS, format=STOPWATCH), methods=[MIDPOINT]).results[1]
    assert set(session.tally.links) == {(0, 0), (1, 1), (2, None), (3, None), (None, 2)}


def test_b_worked_by_hand():
    report = agreecore.compare(agreecore.table([[61, 2], [6, 25]]), statistics=[BANGDIWALA])
    assert report.value("bangdiwala-b") == (61**2 + 25**2) / (63 * 67 + 31 * 27)
