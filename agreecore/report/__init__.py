"""The Report: all that a run found, as reporters and Python callers get it."""

from agreecore.report.report import Report

__all__ = ["Report"]
