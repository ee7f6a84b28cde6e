"""A reporter: the pooled results, best first, for the lab's weekly meeting."""

import attrs

import agreecore


@attrs.frozen
class Options:
    statistic: str = agreecore.option("kappa", "The statistic to rank by")


def write(report: agreecore.Report, options: Options, suffix: str) -> str:
    scores = [
        (found.value, result) for result in report.pooled if (found := result.statistic(options.statistic))
    ]
    scores.sort(key=lambda score: (score[0] is None, -(score[0] or 0)))
    lines = [f"Scoreboard: {options.statistic}"]
    for value, result in scores:
        shown = "undefined" if value is None else f"{value:.2f}"
        lines.append(f"{shown:>9}  {' and '.join(result.observers)}, {result.tier}, {result.label}")
    return "".join(agreecore.printable(line) + "\n" for line in lines)


SCOREBOARD = agreecore.Reporter("scoreboard", "The pooled results, best first", write=write, options=Options)
