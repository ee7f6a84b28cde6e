"""`observer-xt`: event logs of Noldus's The Observer XT, as text or xlsx."""

from agreecore import Exporter, Importer, hookimpl
from agreecore_adapters.observer_xt.columns import detect
from agreecore_adapters.observer_xt.exporter import WriteOptions, write
from agreecore_adapters.observer_xt.importer import ReadOptions, read


@hookimpl
def agreecore_importers() -> list[Importer]:
    summary = "Event logs exported from The Observer XT, old or new, as text or xlsx."
    return [Importer("observer-xt", summary, kinds=("timed",), options=ReadOptions, detect=detect, read=read)]


@hookimpl
def agreecore_exporters() -> list[Exporter]:
    summary = "An event log as The Observer XT exports it: a row for each start, stop and point."
    suffixes = (".csv", ".tsv", ".txt", ".xlsx")
    return [
        Exporter(
            "observer-xt", summary, kinds=("timed",), options=WriteOptions, write=write, suffixes=suffixes
        )
    ]
