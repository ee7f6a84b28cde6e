"""A time-coded list of the disagreements, longest first, for retraining."""

from attrs import frozen

from agreecore import Report, Reporter, Undefined, hookimpl, option, write_sheets


@frozen
class DisagreementOptions:
    method: str | None = option(
        None,
        "Whose disagreements to list. By default gseq's, or time-unit's where events are too short for it.",
    )


def write(report: Report, options: DisagreementOptions, suffix: str) -> str | bytes:
    from agreecore_plugins.reporters.sheets.listing import disagreement_sheet, listed_results

    results = listed_results(report, options.method)
    if not results:
        reasons = (
            result.tally.undefined for result in report.pooled if options.method in (None, result.method)
        )
        why = next(filter(None, reasons), "a table or counts do not say which items the observers differ on")
        raise Undefined(f"there is nothing to list, as {why}.")
    return write_sheets({"disagreements": disagreement_sheet(report, results)}, suffix)


@hookimpl
def agreecore_reporters() -> list[Reporter]:
    summary = "Each disagreement with its time or item, longest first, for retraining"
    suffixes = (".csv", ".tsv", ".xlsx")
    return [Reporter("disagreements", summary, options=DisagreementOptions, write=write, suffixes=suffixes)]
