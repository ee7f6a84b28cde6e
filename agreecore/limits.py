"""Sizes past which input is refused, all far above real use. docs/limits.md lists them."""

from attrs import frozen


@frozen
class Limits:
    file_bytes: int = 256 * 2**20
    unpacked_bytes: int = 512 * 2**20
    rows: int = 5_000_000
    """Rows of a sheet, or events, intervals and ratings of one file."""
    records: int = 250_000
    """Records of one file: sessions times observers times tiers."""
    columns: int = 16_384
    cells: int = 50_000_000
    codes: int = 100_000
    """Distinct codes of one tier. Numeric ratings are measurements, and have no such limit."""
    nesting: int = 100
    repeat: int = 1_000_000
    """One SDIS repeat count."""
    seconds: int = 10**10
    """The largest time, either side of zero: Unix times fit, and microseconds stay exact in 64 bits."""
    table_codes: int = 2_000
    """The side of an agreement table."""
    table_cells: int = 200_000_000
    """Cells of all the agreement tables of one run."""
    alignment_cells: int = 400_000_000
    """Pairs of events that one alignment may have to weigh."""


LIMITS = Limits()
