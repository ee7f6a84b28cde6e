"""`agreecore compare`."""

from pathlib import Path
from typing import Any

import click

from agreecore.cli import flags
from agreecore.cli.running import run_and_tell
from agreecore.output.targets import pair_outputs
from agreecore.pipeline.pipeline import Pipeline
from agreecore.pipeline.settings import Settings


@click.command("compare")
@click.argument("files", nargs=-1, required=True)
@flags.method_flag
@flags.statistic_flag
@flags.output_flags
@flags.reading_flags
@flags.selection_flags
@flags.scale_flag
@flags.pairing_flags
@click.option("--require", multiple=True, metavar="TEST", help='Exit with 1 unless this holds: "kappa>=0.7".')
@click.option("--unit", type=float, metavar="SECONDS", help="Round times to this grid first.")
@click.option(
    "--window", metavar="WINDOW", help="The time to compare: shared, START-END or tier:NAME[@OBSERVER]."
)
@flags.sampling_flags
@click.option("--bootstrap", type=int, metavar="N", help="Find intervals from this many resamples.")
@click.option(
    "--sensitivity",
    callback=flags.number_list,
    metavar="T1,T2,...",
    help="Also give kappa at these tolerances.",
)
@flags.worker_flags
@flags.shared_flags
def command(
    files: tuple[str, ...],
    reporters: tuple[str, ...],
    outputs: tuple[Path, ...],
    jobs: int | None,
    scheduler: str | None,
    **given: Any,
) -> None:
    """Tell how well observers agree, and where they differ.

    FILES are files, folders or globs; - is standard input. `agreecore plugins` lists the methods,
    statistics, formats and reporters.

    \b
    Examples:
      agreecore compare anna.xlsx ben.xlsx
      agreecore compare anna.xlsx ben.xlsx -m gseq:tolerance=2 -o report.html
      agreecore compare exports --match "file={session}_{observer}"
    """
    registry = flags.current_registry()
    inputs, selection = flags.inputs_of(files, given), flags.selection_of(given)
    pipeline = Pipeline(
        inputs=inputs,
        settings=Settings(selection=selection, **{key: v for key, v in given.items() if v is not None}),
        outputs=pair_outputs(registry, reporters, outputs),
        jobs=1 if jobs is None else jobs,
        scheduler=scheduler,
        plugins=tuple(flags.shared().plugin),
    )
    run_and_tell(pipeline, registry)
