"""`elan`: ELAN's annotation file (.eaf) and its tab-delimited export."""

from agreecore import Exporter, Importer, InputFile, Study, hookimpl
from agreecore_adapters.elan import document, tabs
from agreecore_adapters.elan.exporter import write
from agreecore_adapters.elan.options import ElanOptions


def detect(file: InputFile) -> bool:
    return document.detect(file) or tabs.detect(file)


def read(file: InputFile, options: ElanOptions) -> Study:
    return document.read(file, options) if document.is_xml(file) else tabs.read(file, options)


@hookimpl
def agreecore_importers() -> list[Importer]:
    summary = "ELAN's .eaf and its tab-delimited export."
    return [Importer("elan", summary, kinds=("timed",), options=ElanOptions, detect=detect, read=read)]


@hookimpl
def agreecore_exporters() -> list[Exporter]:
    summary = "An ELAN file for each session, with a tier for each observer and tier."
    return [Exporter("elan", summary, kinds=("timed",), write=write, suffixes=(".eaf",))]
