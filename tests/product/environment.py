"""A fresh virtual environment with agreecore installed from a wheel, as a lab has it."""

import os
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

from tests.places import ROOT


class Environment:
    """Libraries are borrowed from the environment that runs the tests, so that no download is needed."""

    def __init__(self, folder):
        venv.create(folder, symlinks=os.name != "nt")
        places = sysconfig.get_paths("venv", {"base": folder, "platbase": folder})
        self.scripts = Path(places["scripts"])
        Path(places["purelib"], "borrowed.pth").write_text(sysconfig.get_path("purelib"), encoding="utf-8")
        self.variables = {
            **{
                name: value
                for name, value in os.environ.items()
                if not name.startswith(("PYTEST", "PYTHONPATH"))
            },
            "PATH": f"{self.scripts}{os.pathsep}{os.environ['PATH']}",
            "PIP_NO_INDEX": "1",
            "PIP_NO_BUILD_ISOLATION": "0",  # pip reads this as the value of "build isolation".
        }
        self.run("python", "-m", "pip", "install", "--ignore-installed", "--no-deps", ROOT, cwd=folder)
        home = self.run("python", "-c", "import agreecore; print(agreecore.__file__)", cwd=folder).stdout
        assert Path(home.strip()).is_relative_to(folder), f"{sys.executable} leaks the checkout"

    def run(self, program, *arguments, cwd, status=0):
        command = [self.scripts / program, *map(str, arguments)]
        done = subprocess.run(
            command, cwd=cwd, env=self.variables, capture_output=True, text=True, errors="replace"
        )
        assert done.returncode == status, f"{command}\n{done.stdout}\n{done.stderr}"
        return done
