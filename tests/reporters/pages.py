"""A headless Chromium to open the page in."""

import os
import shutil
from contextlib import contextmanager

import pytest

FLAGS = ["--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking"]
FLAGS += ["--disable-component-update", "--disable-sync"]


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
