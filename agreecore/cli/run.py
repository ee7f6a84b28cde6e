"""`agreecore run`."""

from pathlib import Path

import click
from attrs import evolve

from agreecore.cli import flags
from agreecore.cli.running import run_and_tell
from agreecore.output.targets import pair_outputs
from agreecore.pipeline.pipeline_file import load_pipeline


@click.command("run")
@click.argument("file", metavar="PIPELINE.toml", type=flags.FILE)
@flags.output_flags
@click.option("--require", multiple=True, metavar="TEST", help="One more requirement, besides the file's.")
@flags.worker_flags
@click.option(
    "--allow-plugins",
    is_flag=True,
    help="Load the plugin files that the pipeline names; this runs their code.",
)
@flags.shared_flags
def command(
    file: Path,
    reporters: tuple[str, ...],
    outputs: tuple[Path, ...],
    require: tuple[str, ...],
    jobs: int | None,
    scheduler: str | None,
    seed: int | None,
    allow_plugins: bool,
) -> None:
    """Run a whole study from its pipeline file.

    `agreecore init` writes such a file. -r and -o take the place of its [[report]] blocks.

    \b
    Example:
      agreecore run study.toml --jobs 2
    """
    pipeline = load_pipeline(file)
    registry = flags.current_registry(pipeline.allowed_plugins(allow_plugins or flags.shared().no_plugins))
    settings = pipeline.settings
    pipeline = evolve(
        pipeline,
        settings=evolve(
            settings, require=settings.require + require, seed=settings.seed if seed is None else seed
        ),
        outputs=pair_outputs(registry, reporters, outputs) if reporters or outputs else pipeline.outputs,
        jobs=pipeline.jobs if jobs is None else jobs,
        scheduler=scheduler or pipeline.scheduler,
        plugins=(*pipeline.plugins, *flags.shared().plugin),
    )
    run_and_tell(pipeline, registry)
