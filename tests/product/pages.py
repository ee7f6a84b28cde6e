"""The README and the docs, and the examples in them."""

import re
import shlex

from tests.places import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def blocks(page):
    """Each fenced block, as (the prose before it, its language, its text)."""
    return re.findall(r"(?ms)(.*?)^```(\w*)\n(.*?)^```\n", page.read_text(encoding="utf-8"))


def commands(text):
    lines = (shlex.split(line, comments=True) for line in text.replace("\\\n", " ").splitlines())
    return [words for words in lines if words]
