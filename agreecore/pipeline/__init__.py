"""A whole run, from files to reports. `compare` builds the same Pipeline that `run` loads."""
