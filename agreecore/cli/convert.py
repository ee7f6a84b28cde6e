"""`agreecore convert`."""

from pathlib import Path
from typing import Any

import click

from agreecore.cli import flags
from agreecore.cli.console import tell, tell_written, warn
from agreecore.execution import Executor
from agreecore.extension.descriptors import Exporter
from agreecore.loading.load import load
from agreecore.output.files import results_only
from agreecore.output.targets import Output
from agreecore.pipeline.converting import export_study
from agreecore.pipeline.settings import Settings


@click.command("convert")
@click.argument("files", nargs=-1, required=True)
@click.option(
    "--to", metavar="FORMAT", help="The format to write, with any options; by default, -o's suffix decides."
)
@click.option(
    "-o", "--output", type=flags.FILE, metavar="FILE", help="Write to this file, not to standard output."
)
@flags.reading_flags
@flags.selection_flags
@flags.scale_flag
@flags.sampling_flags
@flags.shared_flags
def command(files: tuple[str, ...], to: str | None, output: Path | None, **given: Any) -> None:
    """Write coded data in another format.

    All FILES (files, folders or globs) go into one output. A warning tells whatever its format cannot keep.

    \b
    Examples:
      agreecore convert anna.xlsx ben.xlsx -o events.csv
      agreecore convert exports --match "file={session}_{observer}" -o study.sds
      agreecore convert anna.eaf --interval 10 --sample partial -o ratings.csv
    """
    registry = flags.current_registry()
    if to is not None:
        registry.choose(Exporter, to)  # A misspelt name is told before any long reading.
    inputs = flags.inputs_of(files, given)
    settings = Settings(selection=flags.selection_of(given), **given)
    with results_only():
        study = settings.for_export(load(inputs, registry, Executor(progress=True)))
    conversion = export_study(study, Output(output, to), registry, flags.shared().plugin)
    for note in study.notes:
        tell(f"Note: {note}")
    warn([*map(str, registry.faults), *study.warnings, *conversion.warnings], most=None)
    tell_written(conversion.paths)
