"""`textgrid`: Praat's annotations. The long and short forms hold the same values in the same order."""

import re
from collections import Counter
from collections.abc import Iterator

from agreecore import Importer, InputError, InputFile, Study, counted, hookimpl
from agreecore_adapters.reading import Collector, distinct_name, parse_time, quoted, text_of

_OPENING = re.compile(r'\s*(?:file\s+type\s*=\s*)?"ooTextFile[^"\n]*"\s[^"]{0,80}"TextGrid\b', re.IGNORECASE)
_OTHER_FORMS = (b"ooBinaryFile\x08TextGrid", b'"Praat chronological TextGrid')
# All that is neither a text, a flag nor a number is a comment to Praat: `xmin =`, `[1]:`, `! so far`.
_TOKEN = re.compile(
    r'"(?P<text>(?:[^"]|"")*+)"|<(?P<flag>\w+)>|(?P<number>[-+.]?[0-9][^\s!"]*)|(?P<quote>")'
    r'|![^\n]*|\[[ 0-9]*\]|[^\s"=]+'
)
_RESAVE = 'Open it in Praat, and choose "Save as text file".'


class _Values:
    """The file's values, taken one at a time."""

    def __init__(self, path: str, text: str) -> None:
        self.path = path
        self.line = 1
        self._tokens = self._scan(text)

    def _scan(self, text: str) -> Iterator[tuple[str, str]]:
        seen = 0
        for token in _TOKEN.finditer(text):
            if kind := token.lastgroup:
                self.line += text.count("\n", seen, token.start())
                seen = token.start()
                yield kind, token[kind]

    def error(self, problem: str) -> InputError:
        return InputError.at(self.path, f"line {self.line}", problem)

    def take(self, kind: str, what: str) -> str:
        found, value = next(self._tokens, ("", ""))
        if not found:
            raise self.error(f"the file ends where {what} should follow. Save or copy it again.")
        if found == "quote":
            raise self.error("a quote opens a label and does not close it. Close it, or save the file again.")
        if found != kind:
            raise self.error(f"{quoted(value)} stands where {what} should. {_RESAVE}")
        return value.replace('""', '"')

    def time(self) -> int:
        text = self.take("number", "a time")
        try:
            return parse_time(text)
        except ValueError as error:
            raise self.error(str(error)) from None

    def count(self, what: str) -> int:
        text = self.take("number", f"the number of {what}")
        if not re.fullmatch("[0-9]{1,9}", text):
            raise self.error(f"{quoted(text)} is not a number of {what}. {_RESAVE}")
        return int(text)

    def skip_domain(self) -> None:
        """The time domain is the length of the recording, which does not say what was coded."""
        self.time()
        self.time()

    def finish(self) -> None:
        if next(self._tokens, None):
            raise self.error(
                "more follows than the stated numbers of tiers and intervals. Correct those numbers."
            )


def detect(file: InputFile) -> bool:
    return file.data.startswith(_OTHER_FORMS) or bool(_OPENING.match(text_of(file)))


def read(file: InputFile, _: object) -> Study:
    if file.data.startswith(_OTHER_FORMS):
        raise InputError.at(file.path, None, f"binary and chronological TextGrids cannot be read. {_RESAVE}")
    if not _OPENING.match(text_of(file)):
        raise InputError.at(file.path, None, f'it does not open with "ooTextFile" and "TextGrid". {_RESAVE}')
    values = _Values(file.path, text_of(file))
    values.take("text", "the file type")
    values.take("text", "the object class")
    values.skip_domain()
    collector = Collector(file, places="line")
    names: Counter[tuple[str, str]] = Counter()
    if values.take("flag", "<exists>").lower() == "exists":
        for _ in range(values.count("tiers")):
            _read_tier(values, collector, names)
    values.finish()
    return collector.study()


def _read_tier(values: _Values, collector: Collector, names: Counter[tuple[str, str]]) -> None:
    kind = values.take("text", "a tier's class")
    if kind.lower() not in ("intervaltier", "texttier"):
        raise values.error(f"{quoted(kind)} is neither IntervalTier nor TextTier. {_RESAVE}")
    points = kind.lower() == "texttier"
    name = values.take("text", "a tier's name").strip()
    tier = distinct_name(name, "", names)
    if tier != name:
        collector.warn(values.line, f"another tier is called {quoted(name)}, so this one is {quoted(tier)}.")
    collector.declare(tier=tier)
    values.skip_domain()
    unlabelled = []
    for _ in range(values.count("points" if points else "intervals")):
        onset = values.time()
        offset = onset if points else values.time()
        label = "\n".join(map(str.rstrip, values.take("text", "a label").strip().split("\n")))
        if label or points:
            collector.add(label, onset, offset, values.line, tier=tier)
        if points and not label:
            unlabelled.append(values.line)
    if unlabelled:
        problem = f"{quoted(tier)} has {counted(len(unlabelled), 'point')} with no label to compare."
        collector.warn(unlabelled[0], f"{problem} Give each a label.")


@hookimpl
def agreecore_importers() -> list[Importer]:
    summary = "Praat's TextGrid, long or short, with interval and point tiers."
    return [Importer("textgrid", summary, kinds=("timed",), detect=detect, read=read)]
