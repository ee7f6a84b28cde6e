"""Colours that colour-blind readers can tell apart. None of them carries a meaning alone."""

CODES = ("#77aadd", "#ee8866", "#eedd88", "#ffaabb", "#99ddff", "#44bb99", "#bbcc33", "#aaaa00", "#dddddd")
"""Paul Tol's light scheme, made to go under black text. Further codes repeat it."""

LINES = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#1c2733", "#e69f00", "#56b4e9")
"""Okabe and Ito's, each used with a marker or a dash of its own."""

INK = "#1c2733"
DISAGREEMENT = "#b8420a"

AGREED = ("#ffffff", "#edf4fb", "#d9e8f6", "#c2daf0", "#a8cae9", "#8db9e1", "#72a8d8")
DIFFERED = ("#ffffff", "#fef2e6", "#fde2c8", "#fbcfa6", "#f8b982", "#f4a261", "#ee8b45")
"""Shades of a matrix's cells, from empty to fullest; all light enough for black numbers."""
