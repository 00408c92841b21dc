"""|LTVE − FTLE| on the double gyre, with two samples a trajectory, against the paper's bound."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from ltve.field_file import FieldFile

from . import double_gyre, figures, report
from .lab import Array, Lab, read_trajectories, setting, values
from .measures import near, ridge

DURATIONS = (0.5, *range(1, 21))


@dataclass(frozen=True)
class Trial:
    duration: float
    local_bound: Array  # with each seed's own eigenvalues; the paper's bound is the largest
    difference: Array  # with LTVE as computed, from four neighbours
    linearised: Array  # with LTVE from the same gradient as FTLE, over every direction
    on_ridge: Array

    @property
    def bound(self) -> float:
        return float(self.local_bound.max())


def largest_stretching(mapped: Array, spacing: float) -> Array:
    """The larger singular value of the gradient of a map that is given as x + iy."""
    along_y, along_x = np.gradient(mapped, spacing)
    return np.asarray(abs(along_x - 1j * along_y) + abs(along_x + 1j * along_y)) / 2


def measure(lab: Lab, duration: float) -> Trial:
    with lab.scratch() as folder:
        window = ("--samples", 2, "--duration", duration)
        stored = lab.make(folder / "ends.nc", "integrate", *double_gyre.FLOW, *window)
        fields = FieldFile(lab.make(lab.folder / f"T{duration:g}.nc", "fields", stored), ())
        _, paths = read_trajectories(stored)
    spacing = setting(fields, "spacing")
    root_lambda = largest_stretching(paths[..., 1], spacing)
    root_eta = largest_stretching(paths[..., 1] - paths[..., 0], spacing)
    ftle = values(fields, "ftle")
    # The bound is for the plain l² norm, which is √k times the normalised one.
    ltve = values(fields, "ltve_l2") + np.log(np.sqrt(2)) / duration
    return Trial(
        duration,
        np.log1p(1 / np.minimum(root_lambda, root_eta)) / duration,
        abs(ltve - ftle),
        abs(np.log(root_eta) / duration - ftle),
        ridge(ftle),
    )


def draw(lab: Lab, trials: list[Trial]) -> None:
    figure, (axes,) = figures.charts("Double gyre, k = 2: |LTVE − FTLE|", 1, 1, (7.5, 4.4))
    curves = {
        "Bound of section 3.2": ([trial.bound for trial in trials], "C0--"),
        "Largest difference": ([trial.difference.max() for trial in trials], "C3-o"),
        "Largest, from one gradient": ([trial.linearised.max() for trial in trials], "k+"),
        "Mean difference": ([trial.difference.mean() for trial in trials], "C1-."),
    }
    for label, (heights, style) in curves.items():
        axes.semilogy(DURATIONS, heights, style, ms=5, label=label)
    axes.set(xlabel="T", xticks=range(0, 21, 2))
    axes.legend()
    figures.save(figure, lab.folder / "bound.png")


def describe(trial: Trial) -> dict[str, str]:
    over = trial.difference > trial.bound
    return {
        "T": f"{trial.duration:g}",
        "Bound": f"{trial.bound:.4f}",
        "Largest difference": f"{trial.difference.max():.4f}",
        "Seeds over the bound": f"{over.sum()}",
        "Those near FTLE's ridge": f"{np.sum(over & near(trial.on_ridge))}",
        "Mean difference": f"{trial.difference.mean():.4f}",
        "Largest, from one gradient": f"{trial.linearised.max():.4f}",
        "Median local bound": f"{np.median(trial.local_bound):.4f}",
        "The same on FTLE's ridge": f"{np.median(trial.local_bound[trial.on_ridge]):.4f}",
        "Seeds over their local bound": f"{np.mean(trial.difference > trial.local_bound):.0%}",
    }


def run(lab: Lab) -> str:
    trials = [measure(lab, duration) for duration in DURATIONS]
    draw(lab, trials)
    rows = [describe(trial) for trial in trials]
    return report.table(list(rows[0]), (list(row.values()) for row in rows))
