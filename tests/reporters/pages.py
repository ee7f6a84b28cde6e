"""Reports for the page and the figure, and a headless Chromium to open them in."""

import os
import shutil
from contextlib import contextmanager

import numpy as np
import pytest

import agreecore
from tests.places import FIXTURES

FLAGS = ["--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking"]
FLAGS += ["--disable-component-update", "--disable-sync"]
ODD = ["<script>", "</script>", "=SUM(A1)", "[bold]", "$x$", "__proto__", "<!--", "a&amp;b"]


def example(**options):
    """Table 1 of Bakeman, Quera & Gnisci (2009)."""
    return agreecore.compare(agreecore.read(FIXTURES / "published" / "table1.csv"), **options)


def study_of(rows, columns=("observer", "code", "onset", "offset")):
    return agreecore.events(dict(zip(columns, map(list, zip(*rows, strict=True)), strict=True)))


def random_study(sessions=1, tiers=1, observers=("anna", "ben"), codes="ABCDE", events=40):
    """Observers who copy a random record, with small errors of time and some of code."""
    random, rows = np.random.default_rng(1), []
    for session, tier in np.ndindex(sessions, tiers):
        edges = np.cumsum(random.uniform(6, 20, events + 1))
        true = np.arange(events) % len(codes)
        for observer in observers:
            times = (edges + random.uniform(-2, 2, events + 1)).round(3).tolist()
            given = np.where(random.random(events) < 0.8, true, random.integers(len(codes), size=events))
            rows += [
                (f"s{session + 1}", f"t{tier + 1}", observer, codes[c], *times[at : at + 2])
                for at, c in enumerate(given)
            ]
    return study_of(rows, ("session", "tier", "observer", "code", "onset", "offset"))


@contextmanager
def chromium():
    """A browser. Without one the test is skipped, unless AGREECORE_REQUIRE_BROWSER=1 makes that a failure."""
    missing = pytest.fail if os.environ.get("AGREECORE_REQUIRE_BROWSER") == "1" else pytest.skip
    path = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if path is None:
        missing("there is no Chromium on PATH, so the page was not tested in a browser")
    try:
        from playwright.sync_api import sync_playwright
    except ImportError:
        missing("playwright is not installed, so the page was not tested in a browser")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=FLAGS)
