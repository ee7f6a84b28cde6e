"""From Comparisons to Results: tallies, statistics, intervals, and what to make of them."""
