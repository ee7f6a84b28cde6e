"""The lab's stopwatch log. Each code runs until the next line's time, and `end` closes the session.

STOPWATCH coder=A tape=t1
0:00 rest
0:42.5 walk
1:30 end
"""

import re

import agreecore

_HEAD = re.compile(r"STOPWATCH\s+coder=(\S+)\s+tape=(\S+)")
_ENTRY = re.compile(r"(\d{1,5}):([0-5]\d(?:\.\d+)?)\s+(.+)")


def detect(file: agreecore.InputFile) -> bool:
    return file.data.removeprefix(b"\xef\xbb\xbf").startswith(b"STOPWATCH")


def read(file: agreecore.InputFile, options: object) -> agreecore.Study:
    try:
        first, *lines = file.data.decode("utf-8-sig").splitlines() or [""]
    except UnicodeDecodeError:
        raise agreecore.InputError.at(file.path, None, "it is not UTF-8 text. Save it as UTF-8.") from None
    if not (head := _HEAD.fullmatch(first.strip())):
        raise agreecore.InputError.at(file.path, 1, "it must read STOPWATCH coder=NAME tape=NAME.")
    codes, times, rows = [], [], []
    for row, line in enumerate(map(str.strip, lines), 2):
        if entry := _ENTRY.fullmatch(line):
            codes.append(entry[3])
            times.append(agreecore.microseconds(60 * int(entry[1]) + float(entry[2])))
            rows.append(row)
        elif line:
            raise agreecore.InputError.at(file.path, row, 'write a time and a code, as "0:42.5 walk".')
    if codes[-1:] != ["end"]:
        raise agreecore.InputError.at(
            file.path, None, 'its last code never stops. Add a line such as "1:30 end".'
        )
    events = agreecore.Events.of(codes[:-1], times[:-1], times[1:], rows[:-1])
    return agreecore.Study(
        [agreecore.Record(events, session=head[2], observer=head[1], start=0, end=times[-1])]
    )


STOPWATCH = agreecore.Importer(
    "stopwatch", "The lab's stopwatch log", detect=detect, read=read, kinds=("timed",)
)
