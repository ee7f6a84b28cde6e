"""The report for a terminal."""

from typing import TYPE_CHECKING

from attrs import frozen

from agreecore import Report, Reporter, hookimpl, option

if TYPE_CHECKING:
    from agreecore.simulation import Simulation


@frozen
class TextOptions:
    full: bool = option(False, "Show every tier, pair, code and session, however long the report gets.")


def write(report: Report, options: TextOptions, suffix: str) -> str:
    from agreecore_plugins.reporters.document import document
    from agreecore_plugins.reporters.document.plain import as_text

    return as_text(document(report, options.full, sensitivity=bool(report.settings["sensitivity"])))


def write_simulation(simulation: "Simulation", options: TextOptions, suffix: str) -> str:
    from agreecore_plugins.reporters.document.plain import as_text
    from agreecore_plugins.reporters.document.simulation import simulation_document

    return as_text(simulation_document(simulation))


@hookimpl
def agreecore_reporters() -> list[Reporter]:
    return [
        Reporter(
            "text",
            "The report for reading, with a paragraph for a paper",
            options=TextOptions,
            write=write,
            write_simulation=write_simulation,
            default=True,
            terminal=True,
        )
    ]
