"""Studies from lists, arrays and DataFrames. pandas is accepted, and never imported."""

from agreecore.loading.memory.rated import ratings
from agreecore.loading.memory.tabled import table
from agreecore.loading.memory.timed import events

__all__ = ["events", "ratings", "table"]
