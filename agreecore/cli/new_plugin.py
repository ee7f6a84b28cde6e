"""`agreecore new-plugin`."""

import re
from pathlib import Path
from string import Template

import click

from agreecore.cli import flags
from agreecore.cli.console import tell
from agreecore.errors import InputError
from agreecore.extension.discovery import HOOKS
from agreecore.output.files import write_new_files

_TEMPLATES = Path(__file__).with_name("templates")
_KINDS = sorted(role.role for role in HOOKS.values())


@click.command("new-plugin")
@click.argument("name")
@click.option(
    "--kind", type=click.Choice(_KINDS), default="statistic", show_default=True, help="What the plugin is."
)
@click.option(
    "-o", "--output", type=flags.FILE, metavar="DIR", help="The package's folder; by default, NAME."
)
@flags.shared_flags
def command(name: str, kind: str, output: Path | None) -> None:
    """Start a plugin of your own.

    Writes an installable package with a working plugin called NAME, and its test.

    \b
    Examples:
      agreecore new-plugin my-index
      agreecore new-plugin my-linker --kind method -o linker
    """
    if not re.fullmatch(r"[A-Za-z]([A-Za-z0-9_-]*[A-Za-z0-9])?", name):
        raise InputError(f'"{name}" cannot name a plugin. Use letters, digits and hyphens, as in my-index.')
    for entry in flags.current_registry().entries:
        if (entry.plugin.role, entry.plugin.name.lower()) == (kind, name.lower()):
            raise InputError(f'The {kind} name "{name}" is taken by {entry.origin}. Choose another.')
    folder, module = output or Path(name), f"{name.lower().replace('-', '_')}_plugin"
    files = {
        "pyproject.toml": "pyproject.toml",
        f"{module}.py": f"{kind}.py",
        f"test_{module}.py": f"test_{kind}.py",
    }
    write_new_files(
        {
            folder / file: _filled(template, name=name, module=module, kind=kind)
            for file, template in files.items()
        }
    )
    source = folder / f"{module}.py"
    place = folder if folder.is_absolute() else f"./{folder.as_posix()}"
    tell(
        f"Wrote the {kind} {name} to {folder}. Edit {source}, then:\n"
        f'  try it:      agreecore plugins {name} --plugin "{source}"\n'
        f'  install it:  python -m pip install -e "{place}[test]"\n'
        f'  test it:     python -m pytest "{folder}"',
        lines=True,
    )


def _filled(template: str, **names: str) -> str:
    return Template((_TEMPLATES / f"{template}.txt").read_text(encoding="utf-8")).substitute(names)
