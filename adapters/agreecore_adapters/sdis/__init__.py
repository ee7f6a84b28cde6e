"""`sdis`: the Sequential Data Interchange Standard, which GSEQ reads (Bakeman & Quera 1995)."""

from agreecore import Exporter, Importer, hookimpl
from agreecore_adapters.sdis.exporter import WriteOptions, write
from agreecore_adapters.sdis.importer import read
from agreecore_adapters.sdis.source import detect


@hookimpl
def agreecore_importers() -> list[Importer]:
    summary = "SDIS, the language of GSEQ: Event, State, Timed, Interval and Multievent data."
    return [Importer("sdis", summary, kinds=("timed", "sequence", "ratings"), detect=detect, read=read)]


@hookimpl
def agreecore_exporters() -> list[Exporter]:
    return [
        Exporter(
            "sdis",
            "SDIS for GSEQ, in the data type that fits.",
            kinds=("timed", "sequence", "ratings"),
            options=WriteOptions,
            write=write,
            suffixes=(".sds",),
        )
    ]
