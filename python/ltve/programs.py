"""The commands that pip installs."""

import os
import sys

from .launch import launch
from .library import built, point_to_carried_files


def ltve() -> None:
    point_to_carried_files()
    os.execv(built("ltve"), ["ltve", *sys.argv[1:]])


def ltve_plot() -> None:
    launch("plot_command")
