"""Damages fixtures, to show that a parser gives a result or our own error, and nothing else.

@pytest.mark.parametrize("path", sorted((FIXTURES / "events").iterdir()), ids=lambda path: path.name)
def test_damage(path):
    survives_damage(events.agreecore_importers()[0], path.read_bytes())
"""

import gzip
import re

from hypothesis import given, settings
from hypothesis import strategies as st

from agreecore import InputError, InputFile, Study
from agreecore.loading.checks import record_problem
from tests.adapters.saving import unzipped, zipped

AWKWARD = [
    *(bytes([mark]) for mark in b"\n\r\t\0\xff\"',;:.-+*/\\|()<>[]{}=&%!$ 0"),
    *b"-1 1e999 nan inf NA null true [] {} 1,234 1.234 1/0 0:61 1:2:3:4 Total &x; <a> </a>".split(),
    b"9" * 19,
    b"9" * 400,
    b"9" * 5000,
    "²٣é\u2028".encode(),
    "²".encode(),
    b"",
]
_WORD = re.compile(rb"[\w.:-]+")


@st.composite
def _edited(draw, data):
    # Hypothesis prefers small numbers, which would leave all but the first bytes alone.
    random = draw(st.randoms(use_true_random=True))
    for _ in range(random.choice([1, 1, 2, 4])):
        at = random.randrange(len(data) + 1)
        lines = data.splitlines(keepends=True) or [b""]
        line = random.randrange(len(lines))
        word = random.choice(list(_WORD.finditer(data)) or [re.match(b"", data)])
        data = random.choice(
            [
                data[:at],
                data[at:],
                data[:at] + data[at + random.randint(1, 20) :],
                data[:at] + random.randbytes(1) + data[at + 1 :],
                data[:at] + random.choice(AWKWARD) + data[at:],
                *[data[: word.start()] + random.choice(AWKWARD) + data[word.end() :]] * 3,
                b"".join(lines[:line] + lines[line + 1 :]),
                b"".join([*lines[:line], random.choice(lines), *lines[line:]]),
            ]
        )
    return data


@st.composite
def damaged(draw, data):
    """The bytes truncated or mutated. In a zip or gzip file it is mostly the content that is damaged."""
    if data.startswith(b"PK") and draw(st.integers(0, 3)) < 3:
        members = unzipped(data)
        name = draw(
            st.sampled_from([name for name in members if "theme" not in name and "docProps" not in name])
        )
        return zipped(members | {name: draw(_edited(members[name]))})
    if data.startswith(b"\x1f\x8b") and draw(st.booleans()):
        return gzip.compress(draw(_edited(gzip.decompress(data))))
    return draw(_edited(data))


def survives_damage(importer, data, options=None, examples=60):
    """Fails if the importer's `detect` or `read` raises anything but InputError, or gives a broken record."""

    @settings(max_examples=examples)
    @given(damaged(data))
    def check(bad):
        file = InputFile("damaged", bad)
        try:
            assert importer.detect(file) in (True, False)
        except InputError as error:
            assert str(error).startswith("damaged")
        try:
            study = importer.read(file, options or importer.options())
        except InputError as error:
            assert str(error).startswith("damaged")
        else:
            assert isinstance(study, Study)
            assert not any(map(record_problem, study.records))

    check()
