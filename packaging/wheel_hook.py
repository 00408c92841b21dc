"""Has the Makefile build what the Python package holds beside its modules."""

import os
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class MakeHook(BuildHookInterface):  # type: ignore[misc]
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        if not shutil.which("make"):
            sys.exit("cannot build without: make (GNU make)")
        build = os.environ.get("LTVE_BUILD", "build")
        command = ["make", f"-j{os.cpu_count() or 1}", f"BUILD={build}", f"PYTHON={sys.executable}"]
        outer = ("MAKEFLAGS", "MAKELEVEL", "MFLAGS")
        environment = {name: value for name, value in os.environ.items() if name not in outer}
        made = subprocess.run(
            [*command, "python-files"], cwd=self.root, env=environment, check=False
        )
        if made.returncode:
            sys.exit("make could not build libltve; docs/installing.md lists what it needs")
        platform = sysconfig.get_platform().replace("-", "_").replace(".", "_")
        build_data.update(pure_python=False, tag=f"py3-none-{platform}")
        if version != "editable":
            build_data["force_include"][str(Path(self.root, build, "python-files"))] = "ltve"
