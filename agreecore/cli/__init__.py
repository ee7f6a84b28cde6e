"""The command line. Each command is the module of its name, imported only when it is used."""

import atexit
import gc

from agreecore.cli.main import main

# Python's last collection would walk every loaded module, only to free memory that is about to go anyway.
atexit.register(gc.freeze)

__all__ = ["main"]
