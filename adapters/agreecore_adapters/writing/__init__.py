"""What all exporters share: nothing that a format cannot hold is lost in silence.

warnings = losses(study, "ELAN", keeps={"marks", "empty records"}, step=MILLISECOND)
codes, told = renaming(all_codes(study), legal, "codes", "SDIS")
return Export({"": text}, (*warnings, *told))
"""

from agreecore_adapters.writing.arranging import check_positions, grouped, lined_up, widest_bounds
from agreecore_adapters.writing.cells import Cell, rounded, time_cell
from agreecore_adapters.writing.lost import Feature, losses
from agreecore_adapters.writing.names import all_codes, renamed, renaming, undeclared_codes
from agreecore_adapters.writing.observers import PER_OBSERVER, files_of, has_several, name_loss, tier_loss

__all__ = [
    "PER_OBSERVER",
    "Cell",
    "Feature",
    "all_codes",
    "check_positions",
    "files_of",
    "grouped",
    "has_several",
    "lined_up",
    "losses",
    "name_loss",
    "renamed",
    "renaming",
    "rounded",
    "tier_loss",
    "time_cell",
    "undeclared_codes",
    "widest_bounds",
]
