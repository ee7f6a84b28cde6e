"""Runs tasks here, in worker processes or on a Dask cluster."""

from agreecore.execution.executor import Executor, open_executor

__all__ = ["Executor", "open_executor"]
