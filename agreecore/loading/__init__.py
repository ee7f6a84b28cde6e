"""From files, or from data in memory, to a Study."""
