"""Runs a pipeline for `compare` and `run`, and says on standard error what became of it."""

import click

from agreecore.cli.console import already_shown, tell, tell_written, warn
from agreecore.extension.registry import Registry
from agreecore.pipeline.pipeline import Pipeline

_NOT_MET = 1


def run_and_tell(pipeline: Pipeline, registry: Registry) -> None:
    report = pipeline.run(registry, progress=True)
    targets = pipeline.targets(registry)
    if not already_shown(targets):
        warn(report.warnings)
        for verdict in report.verdicts:
            value = f"undefined, as {verdict.undefined}" if verdict.value is None else f"{verdict.value:.4f}"
            about = (
                f"{verdict.method}, tier {verdict.tier}, {' and '.join(verdict.observers) or 'all observers'}"
            )
            tell(f"{'Met' if verdict.passed else 'NOT MET'}: {verdict.requirement} ({about}): {value}")
    tell_written(target.path for target in targets)
    if not report.passed:
        click.get_current_context().exit(_NOT_MET)
