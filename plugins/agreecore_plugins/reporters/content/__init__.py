"""What a report says, apart from how it is laid out. Every reporter for people draws on it.

All text is plain, and holds users' codes and names as typed: a reporter escapes it for its own medium.
Import this package inside a reporter's `write`, so that commands that write no report do not pay for it.

    reading(report)          what was read, paired and skipped, as (label, text) lines
    short_names(report)      {observer: a name that fits in a table}
    findings(report)         a Finding for each tier and pair: its pooled results, those that lead, and doubts
    verdict(report)          the verdict and the headline numbers, as sentences
    standings(report)        pass or fail for each coder
    confusions(result)       the largest cells off the diagonal
    worst_codes(result)      each code's kappa, worst first
    disagreements(report, result)   where the observers differ, longest first
    differences(result, table)      the same for one session, as numpy columns on its table's labels
    drifting(report)         the drift of each finding; `drift_summary(report)` says it in words
    sensitivities(report)    kappa against tolerance, for the leading methods (it reruns them)
    notices(report)          every warning, with those of one kind gathered; `notes(report)` likewise
    paragraphs(report)       the text for a paper; `sources(report)` has the citations in full
    number, percent, amount, clock, p_text, value_text, label_text, method_text, statistic_text   formatting
"""

from agreecore_plugins.reporters.content.codes import CodeValue, Confusion, confusions, worst_codes
from agreecore_plugins.reporters.content.differences import (
    Differences,
    Disagreement,
    can_list,
    differences,
    disagreements,
)
from agreecore_plugins.reporters.content.drift import drift_summary
from agreecore_plugins.reporters.content.leading import Finding, drifting, findings, sensitivities
from agreecore_plugins.reporters.content.notices import Notice, all_notes, notes, notices
from agreecore_plugins.reporters.content.numbers import (
    UNDEFINED,
    amount,
    clock,
    interval_text,
    number,
    p_text,
    percent,
    value_text,
)
from agreecore_plugins.reporters.content.paper import paragraphs, sources
from agreecore_plugins.reporters.content.reading import reading, short_names
from agreecore_plugins.reporters.content.verdicts import (
    Standing,
    requirement_text,
    standings,
    verdict,
    verdict_value,
)
from agreecore_plugins.reporters.content.words import (
    joined,
    label_text,
    method_text,
    statistic_text,
    tallies_text,
)

__all__ = [
    "UNDEFINED",
    "CodeValue",
    "Confusion",
    "Differences",
    "Disagreement",
    "Finding",
    "Notice",
    "Standing",
    "all_notes",
    "amount",
    "can_list",
    "clock",
    "confusions",
    "differences",
    "disagreements",
    "drift_summary",
    "drifting",
    "findings",
    "interval_text",
    "joined",
    "label_text",
    "method_text",
    "notes",
    "notices",
    "number",
    "p_text",
    "paragraphs",
    "percent",
    "reading",
    "requirement_text",
    "sensitivities",
    "short_names",
    "sources",
    "standings",
    "statistic_text",
    "tallies_text",
    "value_text",
    "verdict",
    "verdict_value",
    "worst_codes",
]
