"""Where the tests find their files."""

from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
FIXTURES = ROOT / "fixtures"
REAL = ROOT.parent / "shared" / "real-files"

needs_real_files = pytest.mark.skipif(not REAL.is_dir(), reason="../shared/real-files is absent")
