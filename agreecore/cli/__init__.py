"""The command line. Each command is the module of its name, imported only when it is used."""

from agreecore.cli.main import main

__all__ = ["main"]
