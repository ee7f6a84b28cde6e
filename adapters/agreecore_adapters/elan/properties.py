"""Properties in an .eaf's header that say what ELAN has no place for. The exporter writes them."""

SESSION = "agreecore.session"
TIER = "agreecore.tier:"
"""Followed by a TIER_ID. Its value is the tier that this one is, or is a part of."""
POINTS = "agreecore.points:"
"""Followed by the TIER_ID of a tier whose annotations of 1 ms stand for points."""
