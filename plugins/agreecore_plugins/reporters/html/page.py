"""Puts the templates, styles, scripts and data together as one file."""

import base64
import hashlib
import json
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from importlib.resources import files

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from agreecore import Report, __version__, counted, printable
from agreecore_plugins.reporters import content
from agreecore_plugins.reporters.content.drift import FEWEST_FOR_LOW
from agreecore_plugins.reporters.content.verdicts import DOUBTS
from agreecore_plugins.reporters.drawing import colours
from agreecore_plugins.reporters.html.overview import grids_of, pairings_of
from agreecore_plugins.reporters.html.packing import packed, sheet_data
from agreecore_plugins.reporters.html.sheets import Sheet

OPEN_CHARACTERS = 1_000_000
"""Sheets stand in the page as they are up to this size. The rest are compressed, and need JavaScript."""

LISTED_ITEMS = 200_000
"""About how many disagreements on rated items a page holds."""

_PACKAGE = "agreecore_plugins.reporters.html"
_STYLES = ("page", "tables", "charts", "timeline", "print")
_SCRIPTS = (
    "elements",
    "words",
    "unpacking",
    "viewport",
    "linkage",
    "timeline",
    "player",
    "matrices",
    "misses",
    "page",
)


def page(report: Report, title: str, sensitivity: bool) -> str:
    sheets = _sheets(report, sensitivity)
    style, script = _style(), _joined(f"scripts/{name}.js" for name in _SCRIPTS)
    policy = (
        f"default-src 'none'; style-src '{_digest(style)}'; script-src '{_digest(script)}'; "
        "media-src blob:; img-src data:; base-uri 'none'; form-action 'none'"
    )
    return (
        _environment()
        .get_template("page.html")
        .render(
            report=report,
            title=title,
            version=__version__,
            short=content.short_names(report),
            sheets=sheets,
            grids=grids_of(sheets),
            pairings=pairings_of(sheets),
            parts=list(_parts(sheets)),
            style=Markup(style),
            script=Markup(script),
            policy=policy,
        )
    )


def _sheets(report: Report, sensitivity: bool) -> list[Sheet]:
    drifts = {(drift.tier, drift.observers): drift for _, drift in content.drifting(report)}
    curves = defaultdict(list)
    for curve in content.sensitivities(report) if sensitivity else ():
        curves[curve.tier, curve.observers].append(curve)
    short = content.short_names(report)
    return [
        Sheet(
            f"sheet-{at}",
            report,
            finding,
            tuple(short[name] for name in finding.observers),
            drifts.get((finding.tier, finding.observers)),
            curves[finding.tier, finding.observers],
        )
        for at, finding in enumerate(content.findings(report), 1)
    ]


def _parts(sheets: Sequence[Sheet]) -> Iterator[dict[str, object]]:
    """Each sheet's markup, open or packed, and its data."""
    template, room = _environment().get_template("sheet.html"), OPEN_CHARACTERS
    items = LISTED_ITEMS // sum(len(sheet.finding.results[0].comparisons) for sheet in sheets)
    for sheet in sheets:
        markup = template.render(sheet=sheet, finding=sheet.finding, alone=len(sheets) == 1)
        room -= len(markup)
        stands = room >= 0 or sheet is sheets[0]
        data = sheet_data(sheet, max(items, 100)) | {"markup": None if stands else markup}
        yield {"sheet": sheet, "markup": Markup(markup) if stands else None, "data": packed(data)}


def _joined(paths: Iterable[str]) -> str:
    return "\n".join(files(_PACKAGE).joinpath(*path.split("/")).read_text("utf-8") for path in paths)


def _style() -> str:
    """The style sheets, and a class for each colour that the page shares with the figure."""
    sets = {"c": colours.CODES, "a": colours.AGREED, "d": colours.DIFFERED, "s": colours.LINES}
    classes = (
        f".{key}{at} {{ --tint: {tint}; }}" for key, own in sets.items() for at, tint in enumerate(own)
    )
    root = f":root {{ --ink: {colours.INK}; --differ: {colours.DISAGREEMENT}; }}"
    return "\n".join([root, *classes, _joined(f"styles/{name}.css" for name in _STYLES)])


def _digest(text: str) -> str:
    return "sha256-" + base64.b64encode(hashlib.sha256(text.encode()).digest()).decode()


def _visible(value: object) -> object:
    return printable(value) if type(value) is str else value


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=PackageLoader(_PACKAGE),
        autoescape=True,
        undefined=StrictUndefined,
        finalize=_visible,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.globals.update(
        content=content,
        counted=counted,
        DOUBTS=DOUBTS,
        FEWEST_FOR_LOW=FEWEST_FOR_LOW,
    )
    environment.filters["typed"] = lambda value: json.dumps(value, ensure_ascii=False)
    return environment
