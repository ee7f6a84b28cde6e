"""`boris`: a BORIS project, and its tabular and aggregated exports."""

from agreecore import Importer, InputFile, Study, hookimpl
from agreecore_adapters.boris import export, project
from agreecore_adapters.boris.states import BorisOptions
from agreecore_adapters.reading import is_gzip


def detect(file: InputFile) -> bool:
    return project.detect(file) or export.detect(file)


def read(file: InputFile, options: BorisOptions) -> Study:
    if is_gzip(file) or project.is_json(file):
        return project.read(file, options)
    return export.read(file, options)


@hookimpl
def agreecore_importers() -> list[Importer]:
    summary = "A BORIS project, or its tabular or aggregated export."
    return [Importer("boris", summary, kinds=("timed",), options=BorisOptions, detect=detect, read=read)]
