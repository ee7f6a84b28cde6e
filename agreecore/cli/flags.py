"""The options that several commands share."""

from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any, TypeVar, get_args

import click
from attrs import define, field

from agreecore.errors import InputError
from agreecore.extension.discovery import SWITCH, load_registry
from agreecore.extension.registry import Registry
from agreecore.loading.load import Input
from agreecore.loading.patterns import parse_patterns
from agreecore.output.files import results_only
from agreecore.preparation.choices import EVERY_TIER, Selection
from agreecore.preparation.pairing import Pairing
from agreecore.preparation.sampling import Sampling

F = TypeVar("F", bound=Callable[..., Any])

FILE = click.Path(path_type=Path, allow_dash=True, readable=False)


@define
class Shared:
    """What may be said before a command's name as well as after it."""

    debug: bool = False
    no_plugins: bool = False
    plugin: list[Path] = field(factory=list)


def shared() -> Shared:
    return click.get_current_context().ensure_object(Shared)


def current_registry(more: Iterable[Path] = ()) -> Registry:
    """The plugins that this command line asks for."""
    with results_only():
        return load_registry([*shared().plugin, *more], outside=not shared().no_plugins)


def _remember(ctx: click.Context, parameter: click.Parameter, value: Any) -> None:
    state = ctx.ensure_object(Shared)
    if parameter.name == "plugin":
        state.plugin += value
    elif value:
        setattr(state, str(parameter.name), True)


def _together(*flags: Callable[[Any], Any]) -> Callable[[F], F]:
    def decorate(command: F) -> F:
        for flag in reversed(flags):
            command = flag(command)
        return command

    return decorate


def _shared_flag(name: str, **more: Any) -> Callable[[Any], Any]:
    return click.option(name, expose_value=False, callback=_remember, **more)


def _repeatable(*names: str, metavar: str, help: str, **more: Any) -> Callable[[Any], Any]:
    return click.option(*names, multiple=True, metavar=metavar, help=help, **more)


shared_flags = _together(
    _shared_flag("--plugin", multiple=True, type=FILE, metavar="FILE.py", help="Load a plugin from a file."),
    _shared_flag("--no-plugins", is_flag=True, help=f"Use only the built-in plugins; so does {SWITCH}=1."),
    _shared_flag("--debug", is_flag=True, help="Show the traceback of an error."),
)

reading_flags = _together(
    click.option(
        "--from",
        "format",
        metavar="FORMAT",
        help="The files' format, if it is not detected: interact:fps=25.",
    ),
    _repeatable("--match", metavar="FIELD=PATTERN", help='Take names apart: "file={session}_{observer}".'),
)

selection_flags = _together(
    _repeatable(
        "--only", metavar="FIELD=A,B", help="Keep only these; FIELD is session, observer, tier or code."
    ),
    _repeatable("--skip", metavar="FIELD=A,B", help="Leave these out."),
    _repeatable("--merge", metavar="NEW=A+B", help="Treat several codes as one."),
    _repeatable(
        "--tier", metavar="NAME=A,B,C", help="Declare a set of codes that are compared with each other."
    ),
)

scale_flag = _repeatable(
    "--codes", "scales", metavar="[TIER=]A,B,C", help="The scale and its order; any other code is an error."
)

sampling_flags = _together(
    click.option(
        "--interval",
        type=float,
        metavar="SECONDS",
        help="Turn timed events into ratings of intervals this long.",
    ),
    click.option(
        "--sample", type=click.Choice(get_args(Sampling)), help="How intervals are rated (default momentary)."
    ),
)

method_flag = _repeatable(
    "-m", "--method", "methods", metavar="METHOD", help="A method, with any options: gseq:tolerance=2."
)

statistic_flag = _repeatable(
    "-s",
    "--statistic",
    "statistics",
    metavar="STATISTIC",
    help="A statistic, with any options: weighted-kappa:weights=linear.",
)

output_flags = _together(
    _repeatable(
        "-r",
        "--reporter",
        "reporters",
        metavar="REPORTER",
        help="The report's form, as json; by default, -o's suffix decides.",
    ),
    _repeatable(
        "-o",
        "--output",
        "outputs",
        type=FILE,
        metavar="FILE",
        help="Write to this file, not to standard output.",
    ),
)

listing_flags = _together(
    click.option(
        "-r",
        "--reporter",
        "form",
        type=click.Choice(["text", "json"]),
        default="text",
        help="The form of the output.",
    ),
    click.option("--json", "as_json", is_flag=True, help="The same as -r json."),
)

pairing_flags = _together(
    click.option("--standard", metavar="OBSERVER", help="Compare each of the others with this observer."),
    click.option(
        "--pair", type=click.Choice(get_args(Pairing)), help="How sessions are paired (default name)."
    ),
)

worker_flags = _together(
    click.option(
        "-j", "--jobs", type=click.IntRange(min=0), metavar="N", help="Worker processes; 0 is one a core."
    ),
    click.option("--scheduler", metavar="ADDRESS", help="Run on the Dask cluster at this address."),
    click.option("--seed", type=int, metavar="N", help="The seed of everything random (default 0)."),
)


def inputs_of(files: Iterable[str], flags: dict[str, Any]) -> tuple[Input, ...]:
    """The inputs of `reading_flags`, which are taken out of `flags`."""
    format, patterns = flags.pop("format"), parse_patterns(flags.pop("match"))
    return tuple(Input(file, format, patterns) for file in files)


def selection_of(flags: dict[str, Any]) -> Selection:
    """The selection of `selection_flags` and `scale_flag`, which are taken out of `flags`."""
    return Selection(
        _assigned("--only", flags.pop("only"), "session=s1,s2"),
        _assigned("--skip", flags.pop("skip"), "tier=notes"),
        _assigned("--merge", flags.pop("merge"), "moving=walk+run", "+"),
        _assigned("--tier", flags.pop("tier"), "posture=sit,stand"),
        _assigned("--codes", (_scale(text) for text in flags.pop("scales", ())), "low,middle,high"),
    )


def _scale(text: str) -> str:
    tier, equals, _ = text.partition(",")[0].partition("=")
    return text if equals and tier[-1:] not in ("", "<", ">") else f"{EVERY_TIER}={text}"


def _assigned(flag: str, texts: Iterable[str], example: str, separator: str = ",") -> dict[str, list[str]]:
    lists: dict[str, list[str]] = {}
    for text in texts:
        name, equals, values = text.partition("=")
        if not equals:
            raise InputError(f'{flag} {text}: write a name and "=" first, as in {flag} {example}.')
        lists.setdefault(name.strip(), []).extend(values.split(separator))
    return lists


def number_list(ctx: click.Context, parameter: click.Parameter, text: str | None) -> tuple[float, ...]:
    """The callback of an option that takes numbers with commas between them."""
    try:
        return tuple(map(float, text.split(","))) if text else ()
    except ValueError:
        raise click.BadParameter(f'"{text}" is not a list of numbers, as 1,2.5,5.') from None
