"""Reads, compares and writes."""

from collections.abc import Sequence
from pathlib import Path

from attrs import field, frozen

from agreecore.errors import InputError, listing
from agreecore.execution import open_executor
from agreecore.extension.descriptors import Reporter
from agreecore.extension.registry import Registry
from agreecore.loading.load import Input, load
from agreecore.output.files import check_targets, results_only, write_files, write_standard_output
from agreecore.output.targets import Output, Target, resolve
from agreecore.pipeline.comparing import compare_study, make_plan
from agreecore.pipeline.settings import Settings
from agreecore.report import Report


@frozen(kw_only=True)
class Pipeline:
    inputs: tuple[Input, ...]
    settings: Settings = field(factory=Settings)
    outputs: tuple[Output, ...] = ()
    jobs: int = 1
    scheduler: str | None = None
    plugins: tuple[Path, ...] = ()
    file: Path | None = None

    def allowed_plugins(self, allowed: bool) -> tuple[Path, ...]:
        """Its plugin files. A pipeline may have come from anyone, so they run only on the user's word."""
        if self.plugins and not allowed:
            raise InputError(
                f"{self.file} names plugin files ({listing(self.plugins)}), and loading them runs their code. "
                "If you trust them, run it again with --allow-plugins."
            )
        return self.plugins

    def targets(self, registry: Registry) -> list[Target[Reporter]]:
        return [resolve(registry, Reporter, output) for output in self.outputs]

    def run(self, registry: Registry, progress: bool = False) -> Report:
        """Compute the report and write its outputs. Every name is checked before any long work starts."""
        targets = self.targets(registry)
        plan = make_plan(registry, self.settings, [name for t in targets for name in t.writer.plugin.needs])
        own = [*self.plugins, *filter(None, [self.file]), *(f for t in targets for f in t.writer.files)]
        with results_only(), open_executor(self.jobs, self.scheduler, progress) as executor:
            study = load(self.inputs, registry, executor)
            check_targets(
                [t.path for t in targets if t.path], [*own, *(source.path for source in study.sources)]
            )
            report = compare_study(study, self.settings, plan, registry, executor, own)
            rendered = [(target, target.render(target.writer.plugin.write, report)) for target in targets]
        deliver(rendered, report.inputs)
        return report


def deliver(rendered: Sequence[tuple[Target[Reporter], object]], inputs: Sequence[Path] = ()) -> None:
    """Write what reporters made: the files, all or none, and then standard output."""
    contents = [(target, target.content(written)) for target, written in rendered]
    write_files({target.path: content for target, content in contents if target.path}, inputs)
    for target, content in contents:
        if target.path is None:
            write_standard_output(content, for_reading=target.writer.plugin.terminal)
