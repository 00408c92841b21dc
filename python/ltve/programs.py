"""The commands that pip installs."""

import os
import sys

from .launch import launch
from .library import PACKAGE, built, point_to_carried_files


def ltve() -> None:
    point_to_carried_files()
    os.environ["LD_ORIGIN_PATH"] = str(PACKAGE)  # for the loader, where /proc is not mounted
    os.execv(built("ltve"), ["ltve", *sys.argv[1:]])


def ltve_plot() -> None:
    launch("plot_command")
