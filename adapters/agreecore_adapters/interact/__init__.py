"""`interact`: tables exported from Mangold INTERACT, and its own .act and .xiact files."""

from agreecore import Exporter, Importer, hookimpl
from agreecore_adapters.interact.columns import detect
from agreecore_adapters.interact.exporter import WriteOptions, write
from agreecore_adapters.interact.importer import ReadOptions, read


@hookimpl
def agreecore_importers() -> list[Importer]:
    summary = "Mangold INTERACT: exported tables, .act and .xiact."
    return [Importer("interact", summary, kinds=("timed",), options=ReadOptions, detect=detect, read=read)]


@hookimpl
def agreecore_exporters() -> list[Exporter]:
    summary = "A table as INTERACT exports it: groups, sets and events, with a column for each tier."
    suffixes = (".csv", ".tsv", ".txt", ".xlsx")
    return [
        Exporter("interact", summary, kinds=("timed",), options=WriteOptions, write=write, suffixes=suffixes)
    ]
