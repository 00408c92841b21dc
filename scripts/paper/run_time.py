"""The paper's two tables of run times: the CPU time of `ltve fields` on stored trajectories."""

from __future__ import annotations

import platform
import re
import resource
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from . import double_gyre, figures, report
from .lab import METRICS, Array, Lab

REPEATS = 5
# FTLE reads the whole file but uses only the ends, so it stands for the cost of reading.
COLUMNS = {"ftle": "Reading", **METRICS}


@dataclass(frozen=True)
class Sweep:
    variable: str
    option: str
    settings: Sequence[str]
    size_name: str  # what the slope is taken against
    sizes: Sequence[int]
    published: Array  # seconds, a row for each metric


# The paper's seconds for L2, Fréchet and Hausdorff, by 1/δ and by k.
BY_CELLS = {
    49: (0.209, 21, 47),
    99: (0.835, 85, 193),
    149: (1.878, 192, 436),
    199: (3.334, 342, 776),
    249: (5.225, 535, 1231),
}
BY_SAMPLES = {
    5: (0.175, 0.355, 0.461),
    10: (0.196, 0.912, 1.392),
    15: (0.226, 1.831, 2.857),
    20: (0.25, 3.051, 4.893),
    25: (0.277, 4.565, 7.415),
    30: (0.304, 6.454, 10.506),
    35: (0.33, 8.578, 14.166),
    40: (0.37, 11.459, 18.52),
    45: (0.383, 14.208, 23.864),
    50: (0.427, 17.457, 28.483),
    55: (0.463, 21.98, 34.331),
    60: (0.463, 24.122, 41.441),
}
SWEEPS = (
    Sweep(
        "δ (k = 100)",
        "--spacing",
        [f"1/{cells}" for cells in BY_CELLS],
        "1/δ²",
        [cells**2 for cells in BY_CELLS],
        np.transpose(list(BY_CELLS.values())),
    ),
    Sweep(
        "k (δ = 1/249)",
        "--samples",
        [str(samples) for samples in BY_SAMPLES],
        "k",
        list(BY_SAMPLES),
        np.transpose(list(BY_SAMPLES.values())),
    ),
)


def children_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def time_field(lab: Lab, stored: Path, name: str) -> float:
    before = children_seconds()
    lab.make(stored.with_name("fields.nc"), "fields", stored, "--fields", name, "--threads", 1)
    return children_seconds() - before


def best_times(lab: Lab, *options: object) -> Array:
    """One time for each column. They take turns, so that a busy spell does not favour one."""
    with lab.scratch() as folder:
        stored = lab.make(folder / "trajectories.nc", "integrate", *double_gyre.FLOW, *options)
        rounds = [[time_field(lab, stored, name) for name in COLUMNS] for _ in range(REPEATS)]
    return np.asarray(np.min(rounds, axis=0))


def slope(sizes: Sequence[int], seconds: Array) -> str:
    """The least-squares slope on logarithmic axes, and its standard error."""
    if min(seconds) <= 0:
        return "lost in noise"
    (fitted, _), covariance = np.polyfit(np.log(sizes), np.log(seconds), 1, cov=True)
    return f"{fitted:.2f} ± {np.sqrt(covariance[0, 0]):.2f}"


def tabulate(sweep: Sweep, seconds: Array, start_up: float) -> str:
    def slopes(label: str, curves: Array, first: int = 0) -> list[str]:
        cells = [slope(sweep.sizes[first:], curve[first:]) for curve in curves]
        return [label, *[""] * (len(COLUMNS) - len(cells)), *cells]

    rows = [
        [setting, *(f"{1000 * time:.0f}" for time in times)]
        for setting, times in zip(sweep.settings, seconds.T)
    ]
    middle = (len(sweep.sizes) - 1) // 2
    rows += [
        slopes(f"Slope against {sweep.size_name}, as timed", seconds),
        slopes("Slope, less start-up", seconds - start_up),
        slopes("Slope, less reading", seconds[1:] - seconds[0]),
        slopes(f"The same, from {sweep.settings[middle]} on", seconds[1:] - seconds[0], middle),
        slopes("Slope of the paper's table", sweep.published),
    ]
    return report.table([sweep.variable, *COLUMNS.values()], rows)


def draw(axes: Any, sweep: Sweep, seconds: Array, start_up: float) -> None:
    for index, (label, curve) in enumerate(zip(COLUMNS.values(), seconds - start_up)):
        fitted = f"{label}: slope {slope(sweep.sizes, curve)}"
        axes.loglog(sweep.sizes, curve, f"C{index}-o", ms=4, label=fitted)
    for index, (label, times) in enumerate(zip(METRICS.values(), sweep.published), start=1):
        fitted = f"{label} in the paper: {slope(sweep.sizes, times)}"
        axes.loglog(sweep.sizes, times, f"C{index}--x", ms=4, label=fitted)
    axes.set(xlabel=sweep.size_name, ylabel="CPU seconds")
    axes.set_xticks(sweep.sizes, map(str, sweep.sizes), fontsize=8)
    axes.set_xticks([], minor=True)
    axes.legend(fontsize=8.5, loc="upper center", bbox_to_anchor=(0.5, -0.14), ncols=2)


def processor() -> str:
    listing = Path("/proc/cpuinfo")
    found = re.search(r"model name\s*: (.*)", listing.read_text() if listing.exists() else "")
    return found[1] if found else platform.machine()


def run(lab: Lab) -> str:
    start_up = float(best_times(lab, "--spacing", 1, "--samples", 2).min())
    figure, charts = figures.charts("Double gyre: run times, less start-up", 1, 2, (12, 5.4))
    tables = []
    for sweep, axes in zip(SWEEPS, charts):
        seconds = np.transpose([best_times(lab, sweep.option, value) for value in sweep.settings])
        tables.append(tabulate(sweep, seconds, start_up))
        draw(axes, sweep, seconds, start_up)
    figures.save(figure, lab.folder / "run-time.png")
    return report.paragraphs(
        f"CPU milliseconds on one thread, the best of {REPEATS} runs of "
        f"{lab.ltve('--version').strip()} on {processor()}.\n"
        f"Each includes {1000 * start_up:.0f} ms of start-up.",
        *tables,
    )
